using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The L-MMSE estimate of each block's mean H from a slot's pilots, by the <see cref="CombFilters"/>.</summary>
internal sealed class SlotEstimator(CombFilters filters, FrameDrift drift) : IChannelEstimator
{
    public float NoiseAt(PowerLevels levels) => drift.NoiseAt(levels, stream => filters.For(stream, levels).Error);

    public (float NoiseGain, float Power) EstimateOf(int block, int stream, PowerLevels levels)
    {
        var (_, filter) = filters.For(stream, levels).In(block);
        return (filter.Energy / levels.Powers.Length, (float)(filter.Power * levels.Powers[stream]));
    }

    [MethodImpl(Lanes.Kernel)]
    public void Estimate(in BlockGroup group, Reception reception)
    {
        var (antennas, streams) = (new AntennaLanes(0, group.Cluster.Antennas), group.Cluster.Streams);
        var (pilots, ofStreams) = (reception.SlotPilots!, filters.For(group.Levels?[0]));
        var blocks = group.Layout.BlocksOf(group.Index);
        using var estimates = new AntennaMatrices(antennas, streams);

        // Stream by stream, since neighbouring blocks take nearly the same pilots.
        for (var stream = 0; stream < streams; stream++)
        {
            for (var lane = 0; lane < blocks.Length && blocks[lane] != LaneLayout.Empty; lane++)
            {
                var (first, filter) = ofStreams[stream].In((int)group.Blocks[lane]);
                for (int register = 0, at = stream; register < antennas.Registers; register++, at += streams)
                {
                    // A long block fills several lanes.
                    estimates.Of(lane)[at] = lane > 0 && blocks[lane] == blocks[lane - 1]
                        ? estimates.Of(lane - 1)[at]
                        : SharedWeights.Dot(pilots.Heard(ofStreams[stream].Comb, register)[(2 * first)..], filter.Weights);
                }
            }
        }

        estimates.CopyTo(reception.Channel.Complexes(group.Index));
    }
}
