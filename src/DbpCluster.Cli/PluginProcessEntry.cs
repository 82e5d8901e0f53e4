using System.Runtime.InteropServices;
using DbpCluster.Emulation.Plugins;

namespace DbpCluster.Cli;

/// <summary>This program as the process of a plug-in in C#. It is no command, since only dbp itself starts it so.</summary>
internal static class PluginProcessEntry
{
    public const string Word = "--as-plugin-process";

    public static string[] Command => [.. OwnProcess.Command, Word];

    public static void Run()
    {
        // Ctrl-C reaches every process of the terminal's group. It is the parent's to act on.
        var ignored = Array.ConvertAll(
            [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT],
            signal => PosixSignalRegistration.Create(signal, context => context.Cancel = true));
        using BufferedStream requests = new(Console.OpenStandardInput()), answers = new(Console.OpenStandardOutput(), 1 << 18);
        Console.SetIn(TextReader.Null);
        Console.SetOut(Console.Error);
        AssemblyHost.Serve(requests, answers);
        GC.KeepAlive(ignored);
    }
}
