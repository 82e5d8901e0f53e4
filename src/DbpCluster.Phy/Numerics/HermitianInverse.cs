using System.Numerics;
using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;
using static DbpCluster.Phy.Numerics.LowerTriangle;

namespace DbpCluster.Phy.Numerics;

/// <summary>W = (G + D)⁻¹ for a Gram matrix G and a positive diagonal D, one in each lane, by Cholesky's factorization.</summary>
/// <remarks>With G + D = L·Lᴴ it holds M = L⁻¹. W = MᴴM costs half as much again, and few callers need all of it.</remarks>
internal sealed class HermitianInverse(int size)
{
    /// <summary>The least diagonal entry, relative to G's own, that keeps a singular G invertible in single precision.</summary>
    public const float LeastLoading = 4e-6f;

    /// <summary>The least diagonal entry for a user who is not heard at all.</summary>
    public const float LeastEntry = 1e-15f;

    private readonly LaneBuffer<ComplexLanes> _weights = new(size + Band), _sums = new(size + Band);
    private readonly LaneBuffer<RealLanes> _diagonal = new(size);

    /// <summary>W's diagonal, after <see cref="Factor"/>: the energy of each column of M.</summary>
    public ReadOnlySpan<RealLanes> Diagonal => _diagonal.Span;

    /// <summary>M, after <see cref="Factor"/>.</summary>
    public LowerTriangle InverseFactor { get; } = new(size);

    public void Invert(ReadOnlySpan<ComplexLanes> gram, ReadOnlySpan<RealLanes> diagonal, Span<ComplexLanes> inverse)
    {
        Factor(gram, diagonal);
        WriteAll(inverse);
    }

    /// <summary>Finds M. Only G's lower triangle is read.</summary>
    public void Factor(ReadOnlySpan<ComplexLanes> gram, ReadOnlySpan<RealLanes> diagonal)
    {
        Decompose(gram, diagonal);
        InvertFactor();
    }

    /// <summary>Writes W.</summary>
    [MethodImpl(Kernel)]
    public void WriteAll(Span<ComplexLanes> inverse)
    {
        Span<ComplexLanes> conjugate = _weights.Span[..size], sums = _sums.Span;
        for (var i = 0; i < size; i++)
        {
            for (var m = i; m < size; m++)
            {
                conjugate[m] = InverseFactor[m][i].Conjugate;
            }

            for (var first = 0; first <= i; first += Band)
            {
                InverseFactor.SumColumns(first, i, conjugate[i..], sums[first..]);
            }

            sums[i].Im = default;
            for (var j = 0; j <= i; j++)
            {
                (inverse[(j * size) + i], inverse[(i * size) + j]) = (sums[j].Conjugate, sums[j]);
            }
        }
    }

    /// <summary>result = W·x.</summary>
    [MethodImpl(Kernel)]
    public void Times(ReadOnlySpan<ComplexLanes> x, Span<ComplexLanes> result)
    {
        Span<ComplexLanes> half = _weights.Span, sums = _sums.Span;
        LaneMatrix.Conjugate(x, sums);
        for (var first = 0; first < size; first += Band)
        {
            InverseFactor.SumRows(first, sums[..Math.Min(first + Band, size)], half[first..]);
        }

        LaneMatrix.Conjugate(half[..size], half);
        for (var first = 0; first < size; first += Band)
        {
            InverseFactor.SumColumns(first, first, half[first..size], sums[first..]);
        }

        LaneMatrix.Conjugate(sums[..size], result);
    }

    // L, column by column. Its diagonal is kept as the reciprocals, which are M's.
    [MethodImpl(Kernel)]
    private void Decompose(ReadOnlySpan<ComplexLanes> gram, ReadOnlySpan<RealLanes> diagonal)
    {
        var sums = _sums.Span;
        var factor = InverseFactor;
        for (var i = 0; i < size; i++)
        {
            var row = factor[i];
            var given = gram.Slice(i * size, row.Length);
            for (var j = 0; j < row.Length; j++)
            {
                row[j] = given[j];
            }
        }

        for (var j = 0; j < size; j++)
        {
            var row = factor[j];
            for (var first = j & -Band; first < size; first += Band)
            {
                factor.SumRows(first, row[..j], sums[first..]);
            }

            // Exactly, a pivot is at least its entry of D. Rounding can take it below.
            var pivot = RealLanes.One / Vector.SquareRoot(Max(row[j].Re - sums[j].Re, default) + diagonal[j]);
            row[j] = new(pivot, default);
            factor.Reduce(j, sums[..size], pivot);
        }
    }

    // Row by row, M takes L's place.
    [MethodImpl(Kernel)]
    private void InvertFactor()
    {
        var sums = _sums.Span;
        var energies = _diagonal.Span;
        for (var i = 0; i < size; i++)
        {
            var row = InverseFactor[i];
            for (var first = 0; first < i; first += Band)
            {
                InverseFactor.SumColumns(first, first, row[first..i], sums[first..]);
            }

            var factor = -row[i].Re;
            energies[i] = factor * factor;
            for (var j = 0; j < row.Length - 1; j++)
            {
                energies[j] += (row[j] = sums[j] * factor).Energy;
            }
        }
    }
}
