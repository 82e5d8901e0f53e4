using System.Numerics;
using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>Multiplies by L⁻¹, where L·Lᴴ = C + D is Cholesky's factorization: for any C, and for few antennas.</summary>
/// <param name="size">The rows of C.</param>
internal sealed class CovarianceWhitener(int size)
{
    private readonly HermitianInverse _factors = new(size);
    private readonly LaneBuffer<ComplexLanes> _covariance = new(size * size);
    private readonly LaneBuffer<RealLanes> _noise = new(size);

    /// <summary>C, by rows. The caller fills its lower triangle.</summary>
    public Span<ComplexLanes> Covariance => _covariance.Span;

    /// <summary>The diagonal D, above 0. The caller fills it.</summary>
    public Span<RealLanes> Noise => _noise.Span;

    /// <summary>Sets C = Σₖ wₖ·aₖ·aₖᴴ, over the columns of an A of [row][column].</summary>
    [MethodImpl(Loop)]
    public void SetCovariance(ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<RealLanes> weights)
    {
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                ReadOnlySpan<ComplexLanes> upper = a.Slice(j * weights.Length, weights.Length),
                    lower = a.Slice(i * weights.Length, weights.Length);
                ProductSum sum = default;
                for (var k = 0; k < weights.Length; k++)
                {
                    sum.Add(lower[k] * weights[k], upper[k].Conjugate);
                }

                Covariance[(i * size) + j] = sum.Total;
            }
        }
    }

    /// <summary><see cref="SetCovariance"/> and then <see cref="Factor"/>, with white noise for D.</summary>
    [MethodImpl(Inline)]
    public Vector<int> FactorColumns(
        ReadOnlySpan<ComplexLanes> a, ReadOnlySpan<RealLanes> weights, RealLanes noise, RealLanes variance)
    {
        SetCovariance(a, weights);
        Noise.Fill(noise);
        return Factor(variance);
    }

    /// <param name="variance">That of the white noise which comes out.</param>
    /// <returns>The lanes in which D was raised, since it was lost in the rounding of C.</returns>
    [MethodImpl(Kernel)]
    public Vector<int> Factor(RealLanes variance)
    {
        var raised = Vector<int>.Zero;
        for (var n = 0; n < size; n++)
        {
            var least = Covariance[(n * size) + n].Re * HermitianInverse.LeastLoading;
            (raised, Noise[n]) = (raised | Vector.GreaterThan(least, Noise[n]), Max(Noise[n], least));
        }

        _factors.Factor(Covariance, Noise);
        for (var n = 0; n < size; n++)
        {
            Scale(_factors.InverseFactor[n], Vector.SquareRoot(variance));
        }

        return raised;
    }

    /// <summary>Multiplies a matrix of [row][column], or a vector, by L⁻¹ in place.</summary>
    [MethodImpl(Loop)]
    public void Apply(Span<ComplexLanes> values)
    {
        var inverse = _factors.InverseFactor;
        for (int i = size - 1, columns = values.Length / size; i >= 0; i--)
        {
            var row = values.Slice(i * columns, columns);
            Scale(row, inverse[i][i].Re);
            for (var j = 0; j < i; j++)
            {
                AddTimes(values.Slice(j * columns, columns), inverse[i][j], row);
            }
        }
    }

    /// <summary>The same with the adjoint of L⁻¹. After <see cref="Apply"/>, that completes (C + D)⁻¹.</summary>
    [MethodImpl(Loop)]
    public void ApplyAdjoint(Span<ComplexLanes> values)
    {
        var inverse = _factors.InverseFactor;
        for (int i = 0, columns = values.Length / size; i < size; i++)
        {
            var row = values.Slice(i * columns, columns);
            Scale(row, inverse[i][i].Re);
            for (var j = i + 1; j < size; j++)
            {
                AddTimes(values.Slice(j * columns, columns), inverse[j][i].Conjugate, row);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Scale(Span<ComplexLanes> values, RealLanes factor)
    {
        foreach (ref var value in values)
        {
            value *= factor;
        }
    }

    [MethodImpl(Inline)]
    private static void AddTimes(ReadOnlySpan<ComplexLanes> values, ComplexLanes factor, Span<ComplexLanes> sums)
    {
        for (var k = 0; k < sums.Length; k++)
        {
            sums[k] = sums[k].Plus(values[k], factor);
        }
    }
}
