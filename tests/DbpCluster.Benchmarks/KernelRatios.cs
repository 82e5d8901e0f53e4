using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;
using static DbpCluster.Reporting.Tables.Figures;

namespace DbpCluster.Benchmarks;

/// <summary>Each kernel beside its peer, and GMP's beside what the core can do.</summary>
internal static class KernelRatios
{
    // Counted in SumNode and Qam16Denoiser. A multiply-add is two. Minima, maxima and work on bits are not counted.
    private const int FlopsPerEdgeAtFirst = 23;
    private const int FlopsPerEdgeLater = 122;

    private const int PeakSteps = 10_000;
    private const int PeakSums = 12;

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
        var peak = 2 * PeakSums * Lanes.Count / Timing.Microseconds(() => MultiplyAdds(Of(1e-3f)), PeakSteps) / 1e3;
        return $"Kernels\n{table}{numpy.Description}\n"
            + $"GMP allocates {Timing.AllocatedBytes(() => gmp.Detector.Run())} bytes a frame. It does {Amount(achieved)} GFLOP/s, "
            + $"{100 * achieved / peak:F0}% of the core's {Amount(peak)} in multiply-adds alone.\n";
    }

    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    private static RealLanes MultiplyAdds(RealLanes x)
    {
        ComplexLanes a = new(x, x + x), b = a + a, c = b + a, d = c + a, e = d + a, f = e + a, term = new(x, x);
        for (var step = 0; step < PeakSteps; step++)
        {
            a = a.Plus(term, x);
            b = b.Plus(term, x);
            c = c.Plus(term, x);
            d = d.Plus(term, x);
            e = e.Plus(term, x);
            f = f.Plus(term, x);
        }

        return (a + b + c + d + e + f).Energy;
    }
}
