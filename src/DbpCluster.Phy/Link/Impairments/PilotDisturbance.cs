using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link.Impairments;

/// <summary>The pilots meet Gaussian noise of the covariance D + G·Gᴴ, and a share a of it stays in each estimate of H.</summary>
/// <remarks>
/// The estimator before it has allowed for white noise. A cluster that whitens also knows G, and takes the L-MMSE estimate of the
/// interference out of each column. The error that is left counts as noise, as that of the thermal noise does.
/// </remarks>
/// <param name="estimator">It has made the estimates.</param>
/// <param name="levels">The point's. Their <see cref="LinkLevels.FrontEndNoise"/> is the white noise allowed for.</param>
/// <param name="antennas">The cluster's.</param>
/// <param name="interferers">J.</param>
/// <param name="whitens">Whether the cluster uses G.</param>
internal sealed class PilotDisturbance(
    IChannelEstimator estimator, LinkLevels levels, int antennas, int interferers, bool whitens)
{
    private readonly HermitianInverse _inverter = new(interferers);
    private readonly LaneBuffer<ComplexLanes> _gram = new(interferers * interferers);
    private readonly LaneBuffer<ComplexLanes> _inverse = new(interferers * interferers);
    private readonly LaneBuffer<RealLanes> _loading = new(interferers);
    private readonly LaneBuffer<ComplexLanes> _symbols = new(interferers);
    private readonly LaneBuffer<ComplexLanes> _matched = new(interferers);
    private readonly LaneBuffer<ComplexLanes> _column = new(antennas);
    private readonly LaneBuffer<ComplexLanes> _term = new(antennas);

    /// <summary>Disturbs the cluster's H, and widens D and G by the errors of its columns.</summary>
    [MethodImpl(Kernel)]
    public void Apply(in LinkBatch batch, Observation cluster, Span<ComplexLanes> g, Span<RealLanes> diagonal)
    {
        Span<ComplexLanes> channel = cluster.Channel.Complexes(batch.Group), column = _column.Span;
        var eigenvalue = LaneMatrix.Energy(g) / Math.Clamp(interferers, 1, antennas);
        var suppresses = whitens && interferers > 0;
        if (suppresses)
        {
            LaneMatrix.Gram(g, interferers, _gram.Span);
        }

        RealLanes keptOfWhite = default, keptOfInterference = default;
        for (var user = 0; user < cluster.Users; user++)
        {
            var (noiseGain, power) = EstimateOf(batch, user);
            var amplitude = Vector.SquareRoot(noiseGain);
            DrawNoise(batch, user, g, diagonal);
            for (var n = 0; n < column.Length; n++)
            {
                column[n] = channel[(n * cluster.Users) + user].Plus(column[n], amplitude);
            }

            if (suppresses)
            {
                Suppress(g, power / noiseGain);
            }

            for (var n = 0; n < column.Length; n++)
            {
                channel[(n * cluster.Users) + user] = column[n];
            }

            // Along an eigenvector of G·Gᴴ, suppression leaves this much. The mean eigenvalue stands for all.
            keptOfInterference += suppresses ? noiseGain / (RealLanes.One + (eigenvalue * (noiseGain / power))) : noiseGain;
            keptOfWhite += noiseGain;
        }

        LaneMatrix.Scale(g, Vector.SquareRoot(RealLanes.One + keptOfInterference));
        var allowedFor = batch.Levels is null ? Of((float)levels.FrontEndNoise) : batch.PerLane(own => (float)own.FrontEndNoise);
        foreach (ref var variance in diagonal)
        {
            variance += keptOfWhite * (variance - allowedFor);
        }
    }

    private (RealLanes NoiseGain, RealLanes Power) EstimateOf(in LinkBatch batch, int user)
    {
        Span<float> gains = stackalloc float[Count], powers = stackalloc float[Count];
        for (var lane = 0; lane < Count; lane++)
        {
            (gains[lane], powers[lane]) = estimator.EstimateOf((int)batch.Draw.Blocks[lane], user, batch.Levels?[lane] ?? levels);
        }

        return (Max(new(gains), Of(Tiny)), Max(new(powers), Of(Tiny)));
    }

    /// <summary>
    /// Leaves in the column what one user's pilot meets. The interferers' symbols are the same in every cluster.
    /// </summary>
    [MethodImpl(Kernel)]
    private void DrawNoise(in LinkBatch batch, int user, ReadOnlySpan<ComplexLanes> g, ReadOnlySpan<RealLanes> diagonal)
    {
        Span<ComplexLanes> column = _column.Span, normals = _term.Span;
        var draw = batch.Draw;
        draw.Random(Purpose.PilotDistortion).Normals((user * SystemLimits.Antennas) + draw.FirstAntenna, draw.Blocks, normals);
        draw.Random(Purpose.PilotInterference).Normals(user * interferers, draw.Blocks, _symbols.Span);
        for (var n = 0; n < column.Length; n++)
        {
            column[n] = LaneMatrix.Dot(_symbols.Span, g[(n * interferers)..]).Plus(normals[n], Vector.SquareRoot(diagonal[n]));
        }
    }

    /// <summary>Subtracts G·(GᴴG + ratio·I)⁻¹·Gᴴ times the column, where the ratio is its own power over a.</summary>
    [MethodImpl(Kernel)]
    private void Suppress(ReadOnlySpan<ComplexLanes> g, RealLanes ratio)
    {
        var loading = _loading.Span;
        for (var j = 0; j < loading.Length; j++)
        {
            var least = _gram.Span[(j * interferers) + j].Re * (HermitianInverse.LeastLoading * interferers);
            loading[j] = Max(ratio, least);
        }

        _inverter.Invert(_gram.Span, loading, _inverse.Span);
        LaneMatrix.AdjointTimes(g, _column.Span, _matched.Span);
        LaneMatrix.Times(_inverse.Span, _matched.Span, _symbols.Span);
        LaneMatrix.Times(g, _symbols.Span, _term.Span);
        LaneMatrix.AddScaled(_term.Span, -RealLanes.One, _column.Span);
    }
}
