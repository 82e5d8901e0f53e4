using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The front end of a cluster that takes the errors of its estimates as independent between antennas.</summary>
/// <param name="plan">What the cluster expects.</param>
/// <param name="reception">The input.</param>
/// <param name="antennas">The cluster's antennas.</param>
internal sealed class ClusterFrontEnd(FrontEndPlan plan, Reception reception, int antennas) : IClusterFrontEnd
{
    private readonly Whitener? _whitener = plan.Settings.IsIdeal ? null : new(antennas, plan.Directions);
    private readonly InterferenceEstimator? _interference = plan.CreateInterferenceEstimator([.. Enumerable.Repeat(1f, antennas)]);

    private readonly DisturbedPilots? _disturbedPilots = plan is { Settings.IsIdeal: false, Estimator: { } estimator }
        ? new(plan, estimator, plan.Nominal, [.. Enumerable.Repeat(1f, antennas)])
        : null;

    public void Estimate(in BlockGroup group) => plan.Estimator?.Estimate(group, reception);

    [MethodImpl(Kernel)]
    public void Whiten(in BlockGroup group)
    {
        var channel = reception.Channel.Complexes(group.Index);
        var samples = reception.Samples.Complexes(group.FirstTile, group.Layout.Depth);
        if (_whitener is not null)
        {
            _interference?.Apply(reception);
            _disturbedPilots?.Apply(group, reception, _interference?.FreeDimensions);
            var expected = plan.NoiseIn(group);
            foreach (ref var variance in reception.WhiteNoise)
            {
                variance += expected;
            }

            plan.Whiten(_whitener, reception, channel, samples);
        }
        else if (group.Levels is not null)
        {
            // The noise is white already. But an estimate's error grows with its stream's power, so its variance differs.
            var gain = Vector.SquareRoot(Of(plan.NoiseVariance) / plan.NoiseIn(group));
            LaneMatrix.Scale(channel, gain);
            LaneMatrix.Scale(samples, gain);
        }
    }
}
