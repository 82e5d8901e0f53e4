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
        var pilots = reception.SlotPilots!;
        Span<ComplexLanes> weights = pilots.Scratch[..CombFilters.MostWeights], rows = pilots.Scratch[CombFilters.MostWeights..];
        var ofStreams = filters.For(group.Levels?[0]);
        for (var lane = 0; lane < Lanes.Count && group.Layout.BlocksOf(group.Index)[lane] != LaneLayout.Empty; lane++)
        {
            // A long block fills several lanes.
            for (var stream = 0; stream < streams && (lane == 0 || group.Blocks[lane] != group.Blocks[lane - 1]); stream++)
            {
                var (first, filter) = ofStreams[stream].In((int)group.Blocks[lane]);
                for (var at = 0; at < filter.Weights.Length; at++)
                {
                    weights[at] = new(filter.Weights[at]);
                }

                for (var register = 0; register < antennas.Registers; register++)
                {
                    var heard = pilots.Heard(ofStreams[stream].Comb, register)[(2 * first)..];
                    rows[(register * streams) + stream] = LaneMatrix.Dot(weights[..filter.Weights.Length], heard);
                }
            }

            AntennaLanes.CopyToLane(rows, streams, reception.Channel.Complexes(group.Index), lane);
        }
    }
}
