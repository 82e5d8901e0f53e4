using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DbpCluster.Phy.Numerics;

/// <summary>A sum across the lanes, whose rounding does not depend on the processor's vector width.</summary>
internal static class LaneSum
{
    // Terms are first added in so many interleaved sums, which is the most lanes that a register has.
    private const int Sums = 16;

    /// <summary>Σ a[i·stride]·b[i], over all registers and all their lanes.</summary>
    [MethodImpl(Lanes.Loop)]
    [SkipLocalsInit]
    public static Vector2 OfProducts(ReadOnlySpan<ComplexLanes> a, int stride, ReadOnlySpan<ComplexLanes> b)
    {
        Span<float> parts = stackalloc float[2 * Sums];
        for (var first = 0; first < Sums / Lanes.Count; first++)
        {
            ComplexLanes sum = default;
            for (var i = first; i < b.Length; i += Sums / Lanes.Count)
            {
                sum = sum.Plus(a[i * stride], b[i]);
            }

            sum.Re.CopyTo(parts[(first * Lanes.Count)..]);
            sum.Im.CopyTo(parts[(Sums + (first * Lanes.Count))..]);
        }

        return new(Total(parts[..Sums]), Total(parts[Sums..]));
    }

    [MethodImpl(Lanes.Inline)]
    private static float Total(ReadOnlySpan<float> sums)
    {
        var quarters = MemoryMarshal.Cast<float, Vector128<float>>(sums);
        var four = quarters[0] + quarters[1] + (quarters[2] + quarters[3]);
        return four[0] + four[1] + (four[2] + four[3]);
    }
}
