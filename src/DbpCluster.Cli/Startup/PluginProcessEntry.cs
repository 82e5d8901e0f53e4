using System.Runtime.InteropServices;
using DbpCluster.Emulation.Plugins;

namespace DbpCluster.Cli.Startup;

/// <summary>Runs this program as the process of a C# plug-in. Only dbp starts it that way, so it is not a command.</summary>
internal static class PluginProcessEntry
{
    public const string Word = "--as-plugin-process";

    public static void Run()
    {
        // Ctrl-C reaches every process of the terminal's group. Only the parent process acts on it.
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
