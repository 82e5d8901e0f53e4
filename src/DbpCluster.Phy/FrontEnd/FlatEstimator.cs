using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The L-MMSE estimate of H from P orthogonal pilots, for block fading and one antenna at a time.</summary>
/// <remarks>
/// A despread pilot is the least-squares estimate. Its error is noise of N0/P, and the channels of the other streams on that
/// pilot. L-MMSE shrinks it towards zero.
/// </remarks>
internal sealed class FlatEstimator : IChannelEstimator
{
    private readonly int _pilots;
    private readonly int[][] _othersOnPilot;
    private readonly RealLanes[] _nominalGains;

    public FlatEstimator(PowerLevels nominal, IReadOnlyList<DataStream> streams, int pilots)
    {
        _pilots = pilots;
        _othersOnPilot = [.. streams.Select((_, stream) => DataStream.OthersOnPilot(streams, stream))];
        _nominalGains = [.. streams.Select((_, stream) => Of(GainOf(stream, nominal)))];
    }

    public float NoiseAt(PowerLevels levels) => levels.BelievedNoise + (float)levels.Powers
        .Select((power, stream) => LeastSquaresError(stream, levels) is var error ? power * error / (power + error) : 0).Sum();

    public (float NoiseGain, float Power) EstimateOf(int block, int stream, PowerLevels levels)
    {
        var gain = GainOf(stream, levels);
        return (gain * gain / _pilots, (float)(gain * levels.Powers[stream]));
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

    private RealLanes[] GainsOf(BlockGroup group) =>
        [.. Enumerable.Range(0, group.Cluster.Streams).Select(stream => group.PerLane(levels => GainOf(stream, levels)))];

    private double LeastSquaresError(int stream, PowerLevels levels)
    {
        var error = (levels.Noise + levels.FrontEndNoise) / _pilots;
        foreach (var other in _othersOnPilot[stream])
        {
            error += levels.Powers[other];
        }

        return error;
    }

    private float GainOf(int stream, PowerLevels levels) =>
        (float)(levels.Powers[stream] / (levels.Powers[stream] + LeastSquaresError(stream, levels)));
}
