using System.Numerics;
using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>(G + D)⁻¹ for a Gram matrix G and a positive diagonal D, one in each lane, by Cholesky's factorization.</summary>
internal sealed class HermitianInverse(int size)
{
    /// <summary>The least diagonal entry, relative to G's own, that keeps a singular G invertible in single precision.</summary>
    public const float LeastLoading = 4e-6f;

    /// <summary>The least diagonal entry for a user who is not heard at all.</summary>
    public const float LeastEntry = 1e-15f;

    private readonly LaneBuffer<ComplexLanes> _factor = new(size * size);
    private readonly LaneBuffer<ComplexLanes> _columns = new(size * size);
    private readonly LaneBuffer<ComplexLanes> _conjugate = new(size);
    private readonly LaneBuffer<RealLanes> _pivots = new(size);

    [MethodImpl(Kernel)]
    public void Invert(ReadOnlySpan<ComplexLanes> gram, ReadOnlySpan<RealLanes> diagonal, Span<ComplexLanes> inverse)
    {
        InverseFactor(gram, diagonal);
        Span<ComplexLanes> columns = _columns.Span, conjugate = _conjugate.Span;
        for (var i = 0; i < size; i++)
        {
            for (var m = i; m < size; m++)
            {
                conjugate[m] = columns[(i * size) + m].Conjugate;
            }

            var row = inverse.Slice(i * size, i + 1);
            LaneMatrix.Times(columns[i..], size, conjugate[i..], row);
            for (var j = 0; j < i; j++)
            {
                inverse[(j * size) + i] = row[j].Conjugate;
            }
        }
    }

    /// <summary>L⁻¹ by columns, where L·Lᴴ = G + D. Only G's lower triangle is read.</summary>
    public ReadOnlySpan<ComplexLanes> InverseFactor(ReadOnlySpan<ComplexLanes> gram, ReadOnlySpan<RealLanes> diagonal)
    {
        Factor(gram, diagonal);
        InvertFactor();
        return _columns.Span;
    }

    // G + D = L·Lᴴ, column by column. The reciprocals of L's diagonal are kept apart.
    [MethodImpl(Kernel)]
    private void Factor(ReadOnlySpan<ComplexLanes> gram, ReadOnlySpan<RealLanes> diagonal)
    {
        Span<ComplexLanes> factor = _factor.Span, conjugate = _conjugate.Span;
        var pivots = _pivots.Span;
        for (var j = 0; j < size; j++)
        {
            var remaining = gram[(j * size) + j].Re;
            for (var m = 0; m < j; m++)
            {
                conjugate[m] = factor[(j * size) + m].Conjugate;
                remaining -= conjugate[m].Energy;
            }

            // Exactly, a pivot is at least its entry of D. Rounding can take it below.
            var pivot = pivots[j] = RealLanes.One / Vector.SquareRoot(Max(remaining, default) + diagonal[j]);
            LaneMatrix.Times(factor[((j + 1) * size)..], size, conjugate[..j], conjugate[(j + 1)..]);
            for (var i = j + 1; i < size; i++)
            {
                factor[(i * size) + j] = (gram[(i * size) + j] - conjugate[i]) * pivot;
            }
        }
    }

    // L⁻¹, stored by columns.
    [MethodImpl(Kernel)]
    private void InvertFactor()
    {
        Span<ComplexLanes> factor = _factor.Span, columns = _columns.Span;
        var pivots = _pivots.Span;
        for (var i = 0; i < size; i++)
        {
            columns[(i * size) + i] = new ComplexLanes(pivots[i], default);
            for (var j = 0; j < i; j++)
            {
                columns[(j * size) + i] =
                    LaneMatrix.Dot(factor.Slice((i * size) + j, i - j), columns[((j * size) + j)..]) * -pivots[i];
            }
        }
    }
}
