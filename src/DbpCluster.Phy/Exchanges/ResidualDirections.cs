using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Finds the interferers in S samples of interference and noise alone, R, whose noise has the variance 1.</summary>
/// <remarks>
/// A direction is an eigenvector v of RᴴR: what one interferer seems to have sent. R·v/√S is then its channel. Noise alone gives
/// eigenvalues up to (√N + √S)², by Marchenko and Pastur, so weaker directions are set to zero.
/// </remarks>
/// <param name="antennas">N, or the dimensions that beams have left of them.</param>
/// <param name="samples">S.</param>
/// <param name="count">The most directions.</param>
internal sealed class ResidualDirections(int antennas, int samples, int count)
{
    private readonly float _noiseEdge = (float)Math.Pow(Math.Sqrt(antennas) + Math.Sqrt(samples), 2);
    private StrongDirections? _finder;
    private LaneBuffer<ComplexLanes>? _atAntennas;

    /// <summary>RᴴR, for a caller that has only that. It fills this before <see cref="FromGram"/>.</summary>
    public Span<ComplexLanes> Gram => (_finder ??= new(samples, count)).Gram;

    /// <summary>Writes the directions, as [direction][sample].</summary>
    public void FromGram(Span<ComplexLanes> directions)
    {
        _finder!.Find(directions);
        DropNoise(directions);
    }

    /// <summary>The same from R, which is [antenna][sample].</summary>
    [MethodImpl(Lanes.Kernel)]
    public void FromResiduals(ReadOnlySpan<ComplexLanes> residuals, Span<ComplexLanes> directions)
    {
        var rows = residuals.Length / samples;
        if (rows >= samples)
        {
            LaneMatrix.Gram(residuals, samples, Gram);
            FromGram(directions);
            return;
        }

        // R·Rᴴ is smaller, and has the same eigenvalues. Rᴴ takes its eigenvectors to the directions.
        var found = (_atAntennas ??= new(Math.Min(count, rows) * rows)).Span;
        LaneMatrix.GramOfRows(residuals, rows, (_finder ??= new(rows, found.Length / rows)).Gram);
        _finder.Find(found);
        directions.Clear();
        for (var at = 0; at * rows < found.Length; at++)
        {
            LaneMatrix.TransposeTimes(residuals, found.Slice(at * rows, rows), directions.Slice(at * samples, samples));
        }

        LaneMatrix.Conjugate(directions, directions);
        DropNoise(directions);
        StrongDirections.Orthonormalize(directions[..(found.Length / rows * samples)], samples);
    }

    private void DropNoise(Span<ComplexLanes> directions)
    {
        for (var at = 0; at < _finder!.Strengths.Length; at++)
        {
            var isStrong = Vector.GreaterThan(_finder.Strengths[at], Lanes.Of(_noiseEdge));
            LaneMatrix.Scale(directions.Slice(at * samples, samples), RealLanes.One & Vector.AsVectorSingle(isStrong));
        }
    }
}
