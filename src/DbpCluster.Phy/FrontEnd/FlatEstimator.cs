using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The L-MMSE estimate of H from K orthogonal pilots, for block fading.</summary>
/// <remarks>
/// A despread pilot is the least-squares estimate, with an error of N0/K. L-MMSE shrinks it towards zero.
/// </remarks>
internal sealed class FlatEstimator(PowerLevels nominal) : IChannelEstimator
{
    private readonly RealLanes[] _nominalGains = [.. nominal.Powers.Select((_, stream) => Of(GainOf(stream, nominal)))];

    public float NoiseAt(PowerLevels levels)
    {
        var error = LeastSquaresError(levels);
        return levels.BelievedNoise + (float)levels.Powers.Sum(power => power * error / (power + error));
    }

    public (float NoiseGain, float Power) EstimateOf(int block, int stream, PowerLevels levels)
    {
        var gain = GainOf(stream, levels);
        return (gain * gain / levels.Powers.Length, (float)(gain * levels.Powers[stream]));
    }

    [MethodImpl(Kernel)]
    public void Estimate(in BlockGroup group, Reception reception)
    {
        var channel = reception.Channel.Complexes(group.Index);
        var gains = group.Levels is null ? _nominalGains : GainsOf(group);
        for (var start = 0; start < channel.Length; start += gains.Length)
        {
            for (var stream = 0; stream < gains.Length; stream++)
            {
                channel[start + stream] *= gains[stream];
            }
        }
    }

    private static RealLanes[] GainsOf(BlockGroup group) =>
        [.. Enumerable.Range(0, group.Cluster.Streams).Select(stream => group.PerLane(levels => GainOf(stream, levels)))];

    private static double LeastSquaresError(PowerLevels levels) => (levels.Noise + levels.FrontEndNoise) / levels.Powers.Length;

    private static float GainOf(int stream, PowerLevels levels) =>
        (float)(levels.Powers[stream] / (levels.Powers[stream] + LeastSquaresError(levels)));
}
