using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Benchmarks;

/// <summary>What the core can do: multiply-adds of whole registers, and nothing else.</summary>
internal static class PeakLoop
{
    private const int Steps = 10_000;
    private const int Sums = 12;

    public static double MultiplyAddsInAMicrosecond() => Sums / Timing.Microseconds(() => MultiplyAdds(Of(1e-3f)), Steps);

    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    private static RealLanes MultiplyAdds(RealLanes x)
    {
        ComplexLanes a = new(x, x + x), b = a + a, c = b + a, d = c + a, e = d + a, f = e + a, term = new(x, x);
        for (var step = 0; step < Steps; step++)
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
