using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace DbpCluster.Benchmarks;

/// <summary>The times of peers.py on one thread: for each job, the best over the interpreters and BLAS kernels at hand.</summary>
internal sealed class NumPyPeers
{
    private const string Interpreters = "DBP_PYTHON";
    private static readonly string[] Jobs = ["gmp", "ep", "mmse 1", "mmse 16"];

    private readonly List<JsonNode> _results;

    public NumPyPeers()
    {
        // An OpenBLAS that is older than the processor falls back to its slowest kernel, unless it is told one.
        string?[] kernels =
        [
            null,
            .. System.Runtime.Intrinsics.X86.Avx2.IsSupported ? ["Haswell"] : Array.Empty<string>(),
            .. System.Runtime.Intrinsics.X86.Avx512F.IsSupported ? ["SkylakeX"] : Array.Empty<string>(),
        ];
        var pythons = Environment.GetEnvironmentVariable(Interpreters)?.Split(Path.PathSeparator) ?? ["python3", "/usr/bin/python3"];
        _results = [.. pythons.SelectMany(python => kernels.Select(kernel => Run(python, kernel))).OfType<JsonNode>()];
    }

    public string Description => _results.Count == 0
        ? $"NumPy is skipped: no Python here has it. Install python3-numpy, or name an interpreter in {Interpreters}."
        : $"NumPy {string.Join(" and ", _results.Select(result => (string?)result["version"]).Distinct())}: the best kernel, precision and batch size.";

    public double? Microseconds(string job) => _results.Min(result => (double?)result["microseconds"]![job]);

    private static JsonNode? Run(string python, string? kernel)
    {
        var start = new ProcessStartInfo(python, [Path.Combine(AppContext.BaseDirectory, "peers.py"), .. Jobs])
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
                : throw new InvalidOperationException($"peers.py failed under {python}:\n{errors.Result}");
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
