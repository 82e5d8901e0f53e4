using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text;

namespace DbpCluster.Cli.Startup;

/// <summary>The runtime settings of this process, and the way to start another like it.</summary>
internal static class OwnProcess
{
    private static readonly (string Name, string Value)[] Settings =
    [
        // .NET keeps Vector<T> at 256 bits otherwise, and on early Xeons with AVX-512 it does not use the wider registers at all.
        ("DOTNET_MaxVectorTBitWidth", Avx512F.IsSupported ? "512" : "0"),
        ("DOTNET_PreferredVectorBitWidth", Avx512F.IsSupported ? "512" : "0"),

        // 64 MB between collections. The transport copies each payload, and at the default collecting the copies takes a twelfth
        // of the time. The class Heap knows this size too.
        ("DOTNET_GCgen0size", "0x4000000"),

        // A method is compiled again after 2,048 calls, not 30. Most of those in between would never repay that.
        ("DOTNET_TC_CallCountThreshold", "0x800"),
    ];

    /// <summary>The command that starts this program, without arguments.</summary>
    public static string[] Command =>
        (Environment.ProcessPath ?? "dotnet") is var program && Path.GetFileNameWithoutExtension(program) == "dotnet"
            ? [program, Assembly.GetEntryAssembly()!.Location]
            : [program];

    /// <summary>Applies the settings that .NET takes only from the environment, except those that the user has given.</summary>
    /// <remarks>On Linux the process replaces itself, and keeps its id and streams. Elsewhere only children get them.</remarks>
    public static void ApplySettings(string[] arguments)
    {
        var missing = Array.FindAll(Settings, setting => Environment.GetEnvironmentVariable(setting.Name) is null);
        Array.ForEach(missing, setting => Environment.SetEnvironmentVariable(setting.Name, setting.Value));
        if (missing.Length > 0 && OperatingSystem.IsLinux() && !Debugger.IsAttached
            && Array.TrueForAll(missing, one => SetVariable(CString(one.Name), CString(one.Value), overwrite: 1) == 0))
        {
            RemoveDiagnosticsSocket();
            nint[] words = [.. Command.Concat(arguments).Select(Marshal.StringToCoTaskMemUTF8), 0];
            _ = Replace(words[0], words);
        }
    }

    /// <summary>
    /// Without a limit the system kills a process that outgrows the machine. With one, dbp can say what happened.
    /// </summary>
    /// <remarks>In a container with a memory limit, .NET sets one by itself.</remarks>
    public static void LimitHeap()
    {
        if (GC.GetConfigurationVariables().GetValueOrDefault("GCHeapHardLimit") is 0L && Environment.Is64BitProcess)
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)(0.9 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes));
            GC.RefreshMemoryLimit();
        }
    }

    // The runtime removes it when it shuts down, which this one never will.
    private static void RemoveDiagnosticsSocket()
    {
        try
        {
            var sockets = Directory.GetFiles(Path.GetTempPath(), $"dotnet-diagnostic-{Environment.ProcessId}-*-socket");
            Array.ForEach(sockets, File.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Then it was never made, or is another user's.
        }
    }

    private static byte[] CString(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);

    [DllImport("libc", EntryPoint = "execv")]
    private static extern int Replace(nint program, nint[] words);
}
