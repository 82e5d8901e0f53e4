using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The front end of a cluster that knows each link's covariance, and so that of its estimates' errors.</summary>
/// <param name="plan">What the cluster expects.</param>
/// <param name="reception">The input.</param>
/// <param name="antennas">The cluster's antennas.</param>
internal sealed class CovarianceFrontEnd(FrontEndPlan plan, Reception reception, int antennas) : IClusterFrontEnd
{
    private readonly CovarianceWhitener _whitener = new(antennas);
    private (long Frame, CovarianceEstimator Estimator)? _current;

    [MethodImpl(Kernel)]
    public void Estimate(in BlockGroup group)
    {
        if (_current?.Frame != group.Drop.Frame)
        {
            _current = (group.Drop.Frame, plan.EstimatorAt(group.Drop, group.Cluster));
        }

        var channel = reception.Channel.Complexes(group.Index);
        var (streams, despreading) = (group.Cluster.Streams, Of(1 / MathF.Sqrt(group.Drop.Pilots)));
        for (var at = 0; !plan.Settings.IsIdeal && at < channel.Length; at++)
        {
            channel[at] = channel[at].Plus(reception.OnPilotOf(at % streams)[at / streams], despreading);
        }

        _current!.Value.Estimator.Filters.Apply(channel);
    }

    [MethodImpl(Kernel)]
    public void Whiten(in BlockGroup group)
    {
        var (error, isTakenForWhite) = (_current!.Value.Estimator.Error, plan.Settings is { IsIdeal: false, Whitens: false });
        var covariance = _whitener.Covariance;
        RealLanes trace = default;
        for (var at = 0; at < error.Length; at++)
        {
            covariance[at] = isTakenForWhite ? default : new(error[at]);
        }

        for (var n = 0; n < antennas; n++)
        {
            _whitener.Noise[n] = Of(plan.Nominal.BelievedNoise) + reception.WhiteNoise[n];
            trace += _whitener.Noise[n] + Of(error[(n * antennas) + n].X);
        }

        if (isTakenForWhite)
        {
            _whitener.Noise.Fill(trace / antennas);
        }

        _whitener.Factor(Of(plan.NoiseVariance));
        _whitener.Apply(reception.Channel.Complexes(group.Index));
        for (var tile = group.FirstTile; tile < group.EndTile; tile++)
        {
            _whitener.Apply(reception.Samples.Complexes(tile));
        }
    }
}
