using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>Stage 3: turns what a cluster has received into its detector's H and y. It estimates H, and then whitens.</summary>
/// <remarks>Every cluster ends with white noise of the same variance, so any detector works unchanged.</remarks>
/// <param name="noise">What the cluster expects.</param>
/// <param name="reception">The input. It is changed in place, and then is the detector's <see cref="Observation"/>.</param>
/// <param name="antennas">The cluster's antennas.</param>
internal sealed class ClusterFrontEnd(NoiseModel noise, Reception reception, int antennas)
{
    private readonly Whitener? _whitener = noise.Settings.IsIdeal ? null : new(antennas, noise.Settings.Interferers);

    private readonly DisturbedPilots? _disturbedPilots = noise is { Settings.IsIdeal: false, Estimator: { } estimator }
        ? new(estimator, noise.Nominal, antennas, noise.Settings.Interferers, noise.Settings.Whitens)
        : null;

    /// <summary>Only estimates H, which stays at the scale of the air. That is what a precoder needs.</summary>
    public void Estimate(in BlockGroup group) => noise.Estimator?.Estimate(group, reception);

    [MethodImpl(Kernel)]
    public void EstimateAndWhiten(in BlockGroup group)
    {
        Estimate(group);
        var channel = reception.Channel.Complexes(group.Index);
        var samples = reception.Samples.Complexes(group.FirstTile, group.Layout.Depth);
        if (_whitener is not null)
        {
            _disturbedPilots?.Apply(group, reception);
            var g = Factor(_whitener, group);
            _whitener.Apply(g, channel, isByAntenna: true);
            _whitener.Apply(g, samples, isByAntenna: false);
        }
        else if (group.Levels is not null)
        {
            // The noise is white already. But an estimate's error grows with its stream's power, so its variance differs.
            var gain = Vector.SquareRoot(Of(noise.NoiseVariance) / noise.NoiseIn(group));
            LaneMatrix.Scale(channel, gain);
            LaneMatrix.Scale(samples, gain);
        }
    }

    /// <summary>Factors the covariance of all noise, and returns the G that it has used.</summary>
    [MethodImpl(Kernel)]
    private ReadOnlySpan<ComplexLanes> Factor(Whitener whitener, scoped in BlockGroup group)
    {
        var g = reception.Interferers;
        var diagonal = reception.WhiteNoise;
        var expected = noise.NoiseIn(group);
        foreach (ref var variance in diagonal)
        {
            variance = Max(variance + expected, Of(noise.Nominal.BelievedNoise));
        }

        if (!noise.Settings.Whitens)
        {
            // All of it is taken for white noise of the same mean power.
            var trace = LaneMatrix.Energy(g);
            foreach (var variance in diagonal)
            {
                trace += variance;
            }

            diagonal.Fill(trace / diagonal.Length);
            g = [];
        }

        whitener.Factor(g, diagonal, Of(noise.NoiseVariance));
        return g;
    }
}
