using System.Diagnostics;

namespace DbpCluster.Testing;

/// <summary>Other people's programs, which a test needs.</summary>
internal static class Tools
{
    /// <summary>What the program prints. The test is skipped if it is not on the PATH.</summary>
    public static async Task<string> Output(string name, IEnumerable<string> arguments)
    {
        var program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Skip.If(program is null, $"Needs {name} on the PATH.");
        using var process =
            Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        try
        {
            var streams = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            return (await streams.WaitAsync(TimeSpan.FromMinutes(3)))[0];
        }
        finally
        {
            process.Kill(entireProcessTree: true);
            await process.WaitForExitAsync();
        }
    }
}
