using System.Numerics;
using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>Weighted sums in which all lanes have the same weights, as all antennas do for a channel's taps.</summary>
internal static class SharedWeights
{
    /// <summary>The sets of weights that <see cref="TimesEach"/> takes in one pass over A.</summary>
    public const int SetsAtOnce = 4;

    /// <summary>Σ aᵢ·wᵢ, over all the weights.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes Dot(ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<Vector2> weights)
    {
        // Two sums in turn keep both of a core's multipliers busy.
        ProductSum even = default, odd = default;
        ref var entry = ref First(a, weights.Length);
        ref var weight = ref First(weights, weights.Length);
        for (var left = weights.Length / 2; left > 0; left--)
        {
            even.Add(entry, InAllLanes(in weight));
            odd.Add(Next(ref entry), InAllLanes(in Next(ref weight)));
            entry = ref Unsafe.Add(ref entry, 2);
            weight = ref Unsafe.Add(ref weight, 2);
        }

        if (weights.Length % 2 == 1)
        {
            even.Add(entry, InAllLanes(in weight));
        }

        return even.Total + odd.Total;
    }

    /// <summary>result = A·w, for an A that is stored by rows.</summary>
    [MethodImpl(Loop)]
    public static void Times(ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<Vector2> weights, Span<ComplexLanes> result)
    {
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = Dot(a[(i * weights.Length)..], weights);
        }
    }

    /// <summary>A·w for four sets of weights. Each entry of A is loaded once, so A may be larger than the first cache.</summary>
    /// <param name="a">By rows.</param>
    /// <param name="sets">As [set][column].</param>
    /// <param name="results">As [set][row].</param>
    /// <param name="stride">From one set's results to the next.</param>
    [MethodImpl(Loop)]
    public static void TimesEach(ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<Vector2> sets, Span<ComplexLanes> results, int stride)
    {
        nint columns = sets.Length / SetsAtOnce, rows = a.Length / (int)columns;
        ref var entry = ref First(a, a.Length);
        ref var result = ref First(results, (3 * stride) + (int)rows);
        for (nint row = 0; row < rows; row++, result = ref Next(ref result))
        {
            ComplexLanes first = default, second = default, third = default, fourth = default;
            ref var lower = ref First(sets, sets.Length);
            ref var upper = ref Unsafe.Add(ref lower, 2 * columns);
            for (var left = columns; left > 0; left--, entry = ref Next(ref entry))
            {
                var value = entry;
                first = first.Plus(value, InAllLanes(in lower));
                second = second.Plus(value, InAllLanes(in Unsafe.Add(ref lower, columns)));
                third = third.Plus(value, InAllLanes(in upper));
                fourth = fourth.Plus(value, InAllLanes(in Unsafe.Add(ref upper, columns)));
                lower = ref Next(ref lower);
                upper = ref Next(ref upper);
            }

            result = first;
            Unsafe.Add(ref result, stride) = second;
            Unsafe.Add(ref result, 2 * stride) = third;
            Unsafe.Add(ref result, 3 * stride) = fourth;
        }
    }

    /// <summary>One value in every lane, straight from memory.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes InAllLanes(ref readonly Vector2 value)
    {
        ref var parts = ref Unsafe.As<Vector2, float>(ref Unsafe.AsRef(in value));
        return new(Of(parts), Of(Next(ref parts)));
    }
}
