using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The front end of a cluster that takes the errors of its estimates as independent between antennas.</summary>
internal sealed class ClusterFrontEnd : IClusterFrontEnd
{
    private readonly FrontEndPlan _plan;
    private readonly Reception _reception;
    private readonly Whitener? _whitener;
    private readonly InterferenceEstimator? _interference;
    private readonly DisturbedPilots? _disturbedPilots;

    public ClusterFrontEnd(FrontEndPlan plan, Reception reception, int antennas)
    {
        float[] ones = [.. Enumerable.Repeat(1f, antennas)];
        (_plan, _reception, _interference) = (plan, reception, plan.CreateInterferenceEstimator(ones));
        if (!plan.Settings.IsIdeal)
        {
            _whitener = new(antennas, plan.Directions);
            _disturbedPilots = plan.Estimator is { } estimator ? new(plan, estimator, plan.Nominal, ones, _interference) : null;
        }
    }

    public void Estimate(in BlockGroup group) => _plan.Estimator?.Estimate(group, _reception);

    [MethodImpl(Kernel)]
    public void Whiten(in BlockGroup group)
    {
        var channel = _reception.Channel.Complexes(group.Index);
        var samples = _reception.Samples.Complexes(group.FirstTile, group.Layout.Depth);
        if (_whitener is not null)
        {
            _interference?.Apply(_reception);
            _disturbedPilots?.Apply(group, _reception);
            var expected = _plan.NoiseIn(group);
            foreach (ref var variance in _reception.WhiteNoise)
            {
                variance += expected;
            }

            _plan.Whiten(_whitener, _reception, channel, samples);
        }
        else if (group.Levels is not null)
        {
            // The noise is white already. But an estimate's error grows with its stream's power, so its variance differs.
            var gain = Vector.SquareRoot(Of(_plan.NoiseVariance) / _plan.NoiseIn(group));
            LaneMatrix.Scale(channel, gain);
            LaneMatrix.Scale(samples, gain);
        }
    }
}
