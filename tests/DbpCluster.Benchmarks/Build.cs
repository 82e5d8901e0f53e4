using System.Diagnostics;
using System.Formats.Tar;

namespace DbpCluster.Benchmarks;

/// <summary>A built <c>dbp</c>, and whether it may use AVX-512.</summary>
internal sealed record Build(string Program, bool Avx2Only = false)
{
    public static Build Ours { get; } = new(Path.Combine(AppContext.BaseDirectory, "dbp.dll"));

    /// <summary>Builds a commit of this repository's history, or finds it in the temporary folder from an earlier time.</summary>
    public static Build Of(string commit)
    {
        var checkout = Run("git", "-C", AppContext.BaseDirectory, "rev-parse", "--show-toplevel").Trim();
        var hash = Run("git", "-C", checkout, "rev-parse", "--verify", commit + "^{commit}").Trim();
        var folder = Path.Combine(Path.GetTempPath(), $"dbp-benchmark-{Environment.UserName}-{hash}");
        var build = new Build(Path.Combine(folder, "app", "dbp.dll"));
        if (!File.Exists(build.Program))
        {
            var archive = Path.Combine(Directory.CreateDirectory(folder).FullName, "source.tar");
            Run("git", "-C", checkout, "archive", "--output", archive, hash);
            TarFile.ExtractToDirectory(archive, folder, overwriteFiles: true);
            Run(
                "dotnet", "build", Path.Combine(folder, "src", "DbpCluster.Cli"), "-c", "Release", "-p:RunAnalyzers=false",
                "--disable-build-servers", "-o", Path.Combine(folder, "app"));
        }

        return build;
    }

    /// <summary>The path of one of its own commit's examples.</summary>
    public string Example(string file) =>
        Path.Combine(Path.GetDirectoryName(Program)!, Program == Ours.Program ? "" : "../docs/examples", file);

    public ProcessStartInfo StartInfo(IEnumerable<string> arguments)
    {
        // It inherits this process's runtime settings, so both builds of a ratio have the same vector width.
        var start = new ProcessStartInfo("dotnet", [Program, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // This one is the build's own choice.
        start.Environment.Remove("DOTNET_TC_CallCountThreshold");
        if (Avx2Only)
        {
            start.Environment["DOTNET_EnableAVX512"] = "0";
        }

        return start;
    }

    private static string Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed.\n{output}");
    }
}
