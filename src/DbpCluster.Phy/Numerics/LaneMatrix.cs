using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>Products of complex matrices, one matrix in each lane, stored by rows.</summary>
internal static class LaneMatrix
{
    /// <summary>result = A·x.</summary>
    /// <remarks>Two rows at a time have eight separate sums, which keeps both of a core's multipliers busy.</remarks>
    [MethodImpl(Loop)]
    public static void Times(ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<ComplexLanes> x, Span<ComplexLanes> result)
    {
        var (i, stride) = (0, x.Length);
        for (; i + 1 < result.Length; i += 2)
        {
            ref var upper = ref MemoryMarshal.GetReference(a.Slice(i * stride, stride + x.Length));
            ref var lower = ref Unsafe.Add(ref upper, stride);
            ProductSum first = default, second = default;
            foreach (ref readonly var factor in x)
            {
                first.Add(upper, factor);
                second.Add(lower, factor);
                upper = ref Next(ref upper);
                lower = ref Next(ref lower);
            }

            result[i] = first.Total;
            result[i + 1] = second.Total;
        }

        if (i < result.Length)
        {
            result[i] = Dot(a.Slice(i * stride, x.Length), x);
        }
    }

    /// <summary>Σ aᵢ·bᵢ.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes Dot(ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<ComplexLanes> b)
    {
        ProductSum sum = default;
        b = b[..a.Length];
        for (var i = 0; i < a.Length; i++)
        {
            sum.Add(a[i], b[i]);
        }

        return sum.Total;
    }

    /// <summary>result = Aᴴ·y: the matched filter.</summary>
    [MethodImpl(Loop)]
    public static void AdjointTimes(ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<ComplexLanes> y, Span<ComplexLanes> result) =>
        AddRows(a, y, result, conjugates: true);

    /// <summary>result = Aᵀ·x.</summary>
    [MethodImpl(Loop)]
    public static void TransposeTimes(ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<ComplexLanes> x, Span<ComplexLanes> result) =>
        AddRows(a, x, result, conjugates: false);

    /// <summary>Adds factor·values to each of the sums.</summary>
    [MethodImpl(Inline)]
    public static void AddScaled(ReadOnlySpan<ComplexLanes> values, RealLanes factor, Span<ComplexLanes> sums)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = sums[i].Plus(values[i], factor);
        }
    }

    [MethodImpl(Kernel)]
    public static void Scale(Span<ComplexLanes> values, RealLanes factor)
    {
        foreach (ref var value in values)
        {
            value *= factor;
        }
    }

    [MethodImpl(Kernel)]
    public static void Conjugate(ReadOnlySpan<ComplexLanes> values, Span<ComplexLanes> result)
    {
        for (var i = 0; i < values.Length; i++)
        {
            result[i] = values[i].Conjugate;
        }
    }

    /// <summary>Σ |aᵢ|².</summary>
    [MethodImpl(Kernel)]
    public static RealLanes Energy(ReadOnlySpan<ComplexLanes> a)
    {
        RealLanes sum = default;
        foreach (ref readonly var value in a)
        {
            sum += value.Energy;
        }

        return sum;
    }

    /// <summary>Multiplies each of A's columns by its factor.</summary>
    [MethodImpl(Kernel)]
    public static void ScaleColumns(Span<ComplexLanes> a, float[] factors)
    {
        var changes = factors.AsSpan().ContainsAnyExcept(1);
        for (var start = 0; changes && start < a.Length; start += factors.Length)
        {
            for (var k = 0; k < factors.Length; k++)
            {
                a[start + k] *= Of(factors[k]);
            }
        }
    }

    /// <summary>The energy of each of A's columns.</summary>
    [MethodImpl(Kernel)]
    public static void ColumnEnergies(ReadOnlySpan<ComplexLanes> a, Span<RealLanes> energies)
    {
        energies.Clear();
        for (var start = 0; start < a.Length; start += energies.Length)
        {
            for (var k = 0; k < energies.Length; k++)
            {
                energies[k] += a[start + k].Energy;
            }
        }
    }

    /// <summary>gram = AᴴA, in full, for an A of <paramref name="size"/> columns.</summary>
    public static void Gram(ReadOnlySpan<ComplexLanes> a, int size, Span<ComplexLanes> gram)
    {
        LowerGram(a, size, gram);
        Mirror(gram, size);
    }

    /// <summary>gram = A*·Aᵀ, the same for A's <paramref name="size"/> rows.</summary>
    [MethodImpl(Kernel)]
    public static void GramOfRows(ReadOnlySpan<ComplexLanes> a, int size, Span<ComplexLanes> gram)
    {
        for (int i = 0, length = a.Length / size; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                gram[(i * size) + j] = InnerProduct(a.Slice(i * length, length), a[(j * length)..]);
            }
        }

        Mirror(gram, size);
    }

    /// <summary>aᴴb.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes InnerProduct(ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<ComplexLanes> b)
    {
        ProductSum sum = default;
        b = b[..a.Length];
        for (var i = 0; i < a.Length; i++)
        {
            sum.Add(a[i].Conjugate, b[i]);
        }

        return sum.Total;
    }

    /// <summary>Subtracts factor·values from each of the sums.</summary>
    [MethodImpl(Inline)]
    public static void SubtractTimes(ReadOnlySpan<ComplexLanes> values, ComplexLanes factor, Span<ComplexLanes> sums)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = sums[i].Minus(values[i], factor);
        }
    }

    /// <summary>AᴴA on the diagonal and below it. What is above is left undefined.</summary>
    [MethodImpl(Kernel)]
    public static void LowerGram(ReadOnlySpan<ComplexLanes> a, int size, Span<ComplexLanes> gram)
    {
        // Twenty rows of sixteen users stay in the first-level cache while every pair of columns visits them.
        const int RowsAtOnce = 20;
        for (var start = 0; start < a.Length; start += RowsAtOnce * size)
        {
            var rows = a.Slice(start, Math.Min(RowsAtOnce * size, a.Length - start));
            for (var i = 0; i < size; i += 2)
            {
                for (var j = 0; j <= i; j += 2)
                {
                    AddBlock(rows, size, i, j, gram, isFirst: start == 0);
                }
            }
        }
    }

    /// <summary>Completes a Hermitian matrix from its lower triangle.</summary>
    [MethodImpl(Kernel)]
    public static void Mirror(Span<ComplexLanes> gram, int size)
    {
        for (var i = 0; i < size; i++)
        {
            gram[(i * size) + i].Im = default;
            for (var j = 0; j < i; j++)
            {
                gram[(j * size) + i] = gram[(i * size) + j].Conjugate;
            }
        }
    }

    /// <summary>The sum of A's rows, or of their conjugates, each times its weight. Inlining decides which.</summary>
    [MethodImpl(Inline)]
    private static void AddRows(
        ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<ComplexLanes> weights, Span<ComplexLanes> result, bool conjugates)
    {
        ref var first = ref First(a, weights.Length * result.Length);
        nint k = 0, columns = result.Length;
        for (; k + 4 <= columns; k += 4)
        {
            ComplexLanes s0 = default, s1 = default, s2 = default, s3 = default;
            for (nint n = 0, at = k; n < weights.Length; n++, at += columns)
            {
                ref var entry = ref Unsafe.Add(ref first, at);
                var weight = weights[(int)n];
                s0 = Plus(s0, entry, weight, conjugates);
                s1 = Plus(s1, Unsafe.Add(ref entry, 1), weight, conjugates);
                s2 = Plus(s2, Unsafe.Add(ref entry, 2), weight, conjugates);
                s3 = Plus(s3, Unsafe.Add(ref entry, 3), weight, conjugates);
            }

            (result[(int)k], result[(int)k + 1], result[(int)k + 2], result[(int)k + 3]) = (s0, s1, s2, s3);
        }

        for (; k < columns; k++)
        {
            ComplexLanes sum = default;
            for (var n = 0; n < weights.Length; n++)
            {
                sum = Plus(sum, Unsafe.Add(ref first, (n * columns) + k), weights[n], conjugates);
            }

            result[(int)k] = sum;
        }

        [MethodImpl(Inline)]
        static ComplexLanes Plus(ComplexLanes sum, ComplexLanes entry, ComplexLanes weight, bool conjugates) =>
            conjugates ? sum.PlusConjugate(entry, weight) : sum.Plus(entry, weight);
    }

    // Two columns against two. At an odd edge the second is the first again, and its sums are stored twice.
    [MethodImpl(Kernel | MethodImplOptions.NoInlining)]
    private static void AddBlock(ReadOnlySpan<ComplexLanes> rows, int size, int i, int j, Span<ComplexLanes> gram, bool isFirst)
    {
        int i1 = Math.Min(i + 1, size - 1), j1 = Math.Min(j + 1, size - 1);
        ComplexLanes s00 = default, s01 = default, s10 = default, s11 = default;
        if (!isFirst)
        {
            s00 = gram[(i * size) + j];
            s01 = gram[(i * size) + j1];
            s10 = gram[(i1 * size) + j];
            s11 = gram[(i1 * size) + j1];
        }

        ref var first = ref MemoryMarshal.GetReference(rows);
        for (var start = 0; start < rows.Length; start += size)
        {
            ref var row = ref Unsafe.Add(ref first, start);
            ComplexLanes a0 = Unsafe.Add(ref row, i), a1 = Unsafe.Add(ref row, i1), b = Unsafe.Add(ref row, j);
            s00 = s00.PlusConjugate(a0, b);
            s10 = s10.PlusConjugate(a1, b);
            b = Unsafe.Add(ref row, j1);
            s01 = s01.PlusConjugate(a0, b);
            s11 = s11.PlusConjugate(a1, b);
        }

        gram[(i * size) + j] = s00;
        gram[(i * size) + j1] = s01;
        gram[(i1 * size) + j] = s10;
        gram[(i1 * size) + j1] = s11;
    }
}
