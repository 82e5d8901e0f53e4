using System.Numerics;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace DbpCluster.Cli;

/// <summary>Starts this program again.</summary>
internal static class OwnProcess
{
    private const string WidthVariable = "DOTNET_MaxVectorTBitWidth";

    /// <summary>The words that start it, before any argument.</summary>
    public static string[] Command => (Environment.ProcessPath ?? "dotnet") is var program && Path.GetFileNameWithoutExtension(program) == "dotnet"
        ? [program, Assembly.GetEntryAssembly()!.Location]
        : [program];

    /// <summary>Doubles the kernels' speed on a processor with AVX-512, unless the user has chosen a width.</summary>
    /// <remarks>
    /// .NET keeps <see cref="Vector{T}"/> at 256 bits unless an environment variable says otherwise when it starts. So the
    /// process replaces itself, and keeps its id and its streams. Where it cannot, as on Windows, only its children gain.
    /// </remarks>
    public static void UseWidestVectors(string[] arguments)
    {
        if (!Vector512.IsHardwareAccelerated || Vector<byte>.Count >= Vector512<byte>.Count || Environment.GetEnvironmentVariable(WidthVariable) is not null)
        {
            return;
        }

        Environment.SetEnvironmentVariable(WidthVariable, "512");
        if (OperatingSystem.IsLinux() && !System.Diagnostics.Debugger.IsAttached && SetVariable(Text(WidthVariable), Text("512"), overwrite: 1) == 0)
        {
            RemoveDiagnosticsSocket();
            nint[] words = [.. Command.Concat(arguments).Select(Marshal.StringToCoTaskMemUTF8), 0];
            _ = Replace(words[0], words);
        }
    }

    // The runtime removes it when it shuts down, which this one never will.
    private static void RemoveDiagnosticsSocket()
    {
        try
        {
            Array.ForEach(Directory.GetFiles(Path.GetTempPath(), $"dotnet-diagnostic-{Environment.ProcessId}-*-socket"), File.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Then it was never made, or is another user's.
        }
    }

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);

    [DllImport("libc", EntryPoint = "execv")]
    private static extern int Replace(nint program, nint[] words);
}
