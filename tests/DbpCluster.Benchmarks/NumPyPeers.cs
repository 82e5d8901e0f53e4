using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace DbpCluster.Benchmarks;

/// <summary>The times of peers.py on one thread: for each job, the best over the interpreters and BLAS kernels at hand.</summary>
internal sealed class NumPyPeers
{
    public const string Skipped =
        $"NumPy is skipped: no Python here has it. Install python3-numpy, or name an interpreter in {Interpreters}.";

    private const string Interpreters = "DBP_PYTHON";
    private static readonly string[] Jobs = ["gmp", "ep", "mmse 1", "mmse 16"];

    private readonly List<JsonNode> _results;

    public NumPyPeers(string script = "peers.py")
    {
        // An OpenBLAS that is older than the processor falls back to its slowest kernel, unless it is told one.
        string?[] kernels =
        [
            null,
            .. System.Runtime.Intrinsics.X86.Avx2.IsSupported ? ["Haswell"] : Array.Empty<string>(),
            .. System.Runtime.Intrinsics.X86.Avx512F.IsSupported ? ["SkylakeX"] : Array.Empty<string>(),
        ];
        _results =
            [.. Pythons.SelectMany(python => kernels.Select(kernel => Run(python, kernel, script, Jobs))).OfType<JsonNode>()];
    }

    public static string[] Pythons =>
        Environment.GetEnvironmentVariable(Interpreters)?.Split(Path.PathSeparator) ?? ["python3", "/usr/bin/python3"];

    public string Description => _results.Count == 0
        ? Skipped
        : $"NumPy {string.Join(" and ", _results.Select(result => (string?)result["version"]).Distinct())}: the best kernel, precision and batch size.";

    public double? Microseconds(string job) => _results.Min(result => (double?)result["microseconds"]![job]);

    /// <summary>What a script prints, on one thread. Null where there is no such Python, or it has no NumPy.</summary>
    public static JsonNode? Run(string python, string? kernel, string script, params string[] arguments)
    {
        var start = new ProcessStartInfo(python, ["-B", Path.Combine(AppContext.BaseDirectory, script), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["OPENBLAS_NUM_THREADS"] = "1", ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_CORETYPE"] = kernel, ["OPENBLAS_L2_SIZE"] = null },
        };
        try
        {
            using var process = Process.Start(start)!;
            var (errors, output) = (process.StandardError.ReadToEndAsync(), process.StandardOutput.ReadToEnd());
            process.WaitForExit();
            return process.ExitCode == 0 ? JsonNode.Parse(output)
                : errors.Result.Contains("No module named 'numpy'", StringComparison.Ordinal) ? null
                : throw new InvalidOperationException($"{script} failed under {python}:\n{errors.Result}");
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
