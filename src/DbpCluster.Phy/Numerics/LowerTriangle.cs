using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>A lower triangular matrix in each lane, without most of its zeros: 16 rows then fit the first-level cache.</summary>
/// <remarks>
/// Its products take a band of four rows or columns at once. So the rows of a band are filled up to one length.
/// </remarks>
internal sealed class LowerTriangle
{
    public const int Band = 4;

    private readonly int[] _starts;
    private readonly LaneBuffer<ComplexLanes> _entries;

    public LowerTriangle(int size)
    {
        _starts = new int[LengthOf(size - 1) + 1];
        for (var row = 1; row < _starts.Length; row++)
        {
            _starts[row] = _starts[row - 1] + LengthOf(row - 1);
        }

        _entries = new(_starts[^1]);
    }

    /// <summary>A row, up to and with the diagonal.</summary>
    public Span<ComplexLanes> this[int row]
    {
        [MethodImpl(Inline)]
        get => _entries.Span.Slice(_starts[row], row + 1);
    }

    /// <summary>Makes a column below the diagonal (column − sums)·factor, where the sums are [row].</summary>
    [MethodImpl(Inline)]
    public void Reduce(int column, ReadOnlySpan<ComplexLanes> sums, RealLanes factor)
    {
        ref var top = ref _entries.Span[column];
        var starts = _starts.AsSpan(0, sums.Length);
        for (var row = column + 1; row < sums.Length; row++)
        {
            ref var entry = ref Unsafe.Add(ref top, starts[row]);
            entry = (entry - sums[row]) * factor;
        }
    }

    /// <summary>For each row of the band that begins with this one: Σₘ row[m]·weights[m]*.</summary>
    [MethodImpl(Loop)]
    public void SumRows(int firstRow, ReadOnlySpan<ComplexLanes> weights, Span<ComplexLanes> sums)
    {
        nint length = LengthOf(firstRow);
        ref var upper = ref First(_entries.Span[_starts[firstRow]..], (3 * (int)length) + weights.Length);
        ref var lower = ref Unsafe.Add(ref upper, 2 * length);
        ComplexLanes s0 = default, s1 = default, s2 = default, s3 = default;
        foreach (var weight in weights)
        {
            s0 = s0.PlusConjugate(weight, upper);
            s1 = s1.PlusConjugate(weight, Unsafe.Add(ref upper, length));
            s2 = s2.PlusConjugate(weight, lower);
            s3 = s3.PlusConjugate(weight, Unsafe.Add(ref lower, length));
            upper = ref Next(ref upper);
            lower = ref Next(ref lower);
        }

        (sums[3], sums[2], sums[1], sums[0]) = (s3, s2, s1, s0);
    }

    /// <summary>For each column of the band that begins with this one: Σₘ column[firstRow + m]·weights[m].</summary>
    [MethodImpl(Loop)]
    public void SumColumns(int firstColumn, int firstRow, ReadOnlySpan<ComplexLanes> weights, Span<ComplexLanes> sums)
    {
        ref var band = ref _entries.Span[firstColumn];
        ref var start = ref First<int>(_starts.AsSpan(firstRow), weights.Length);
        ComplexLanes s0 = default, s1 = default, s2 = default, s3 = default;
        foreach (var weight in weights)
        {
            ref var entry = ref Unsafe.Add(ref band, start);
            s0 = s0.Plus(entry, weight);
            s1 = s1.Plus(Unsafe.Add(ref entry, 1), weight);
            s2 = s2.Plus(Unsafe.Add(ref entry, 2), weight);
            s3 = s3.Plus(Unsafe.Add(ref entry, 3), weight);
            start = ref Next(ref start);
        }

        (sums[3], sums[2], sums[1], sums[0]) = (s3, s2, s1, s0);
    }

    [MethodImpl(Inline)]
    private static int LengthOf(int row) => (row + Band) & -Band;
}
