using DbpCluster.Phy.Numerics;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>Each kernel beside its peer, and GMP's beside what the core can do.</summary>
internal static class KernelRatios
{
    // Counted in SumNode and Qam16Denoiser. A multiply-add is two. Minima, maxima and work on bits are not counted.
    private const int FlopsPerEdgeAtFirst = 23;
    private const int FlopsPerEdgeLater = 122;

    public static string Measure(NumPyPeers numpy)
    {
        var (table, gmp) = (new Ratios(), Workload.Gmp());
        var kernel = gmp.Kernel();
        table.Add("gmp, a vector", kernel, "plain double precision", gmp.PlainGmpKernel(), 120);
        table.Add("mmse, coherence 1", new Workload("detector: mmse", "channel: {coherence: 1}").Kernel(), "batched NumPy", numpy.Microseconds("mmse 1"), 5);
        table.Add("mmse, coherence 16", new Workload("detector: mmse").Kernel(), "batched NumPy", numpy.Microseconds("mmse 16"), 3);
        table.Add("ep, coherence 1", new Workload("detector: ep", "channel: {coherence: 1}").Kernel(), "dbp_reference.py", numpy.Microseconds("ep"), 10);
        table.Add("Viterbi, a block", Decoders.Ours(), "libfec's viterbi27", Decoders.Theirs(), 8);

        var edges = gmp.Scenario.Antennas * gmp.Scenario.Users;
        var achieved = edges * (FlopsPerEdgeAtFirst + ((gmp.Point.Exchange.Setup.Iterations - 1) * FlopsPerEdgeLater)) / kernel / 1e3;
        var peak = 2 * Lanes.Count * PeakLoop.MultiplyAddsInAMicrosecond() / 1e3;
        return $"Kernels\n{table}{numpy.Description}\n"
            + $"GMP allocates {Timing.AllocatedBytes(() => gmp.Detector.Run())} bytes a frame. It does {Amount(achieved)} GFLOP/s, "
            + $"{100 * achieved / peak:F0}% of the core's {Amount(peak)} in multiply-adds alone.\n";
    }
}
