using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Air;

/// <summary>The users of a downlink. Each knows its gain and the power of the rest, and forms a belief from them.</summary>
/// <param name="radio">Gives their thermal noise.</param>
/// <param name="power">What the array sends.</param>
/// <param name="groupOf">The present batch's group of that number, at the whole array.</param>
internal sealed class UserTerminals(SimulatedRadio radio, float power, Func<int, BlockGroup> groupOf)
{
    /// <summary>For one group: z = y/gain, with the variance (N0 + the other streams + the rounding)/|gain|².</summary>
    /// <param name="index">The group's number.</param>
    /// <param name="heard">Hᵀx, to which it adds the noise.</param>
    /// <param name="gains">HᵀW.</param>
    /// <param name="rounding">The power at each user of what the number format has added to the samples.</param>
    /// <param name="beliefs">Takes the result.</param>
    [MethodImpl(Kernel)]
    public void Receive(
        int index, LaneArray heard, ReadOnlySpan<ComplexLanes> gains, ReadOnlySpan<RealLanes> rounding, Beliefs beliefs)
    {
        var (group, drift, streams) = (groupOf(index), radio.Drift, rounding.Length);
        radio.UserChannel.AddNoise(group, heard);

        // The powers count only where H varies within a block. That is in a slot, whose lanes all have the same.
        var levels = group.Levels?[0] ?? radio.Levels;
        for (var k = 0; k < streams; k++)
        {
            var row = gains.Slice(k * streams, streams);
            var noise = drift.ThermalNoise(levels) + (drift.Variation * (float)levels.Powers[k] * power);
            var rest = Of(noise) + rounding[k] + LaneMatrix.Energy(row[..k]) + LaneMatrix.Energy(row[(k + 1)..]);
            var (weight, precision) = (row[k] * (RealLanes.One / rest), row[k].Energy / rest);
            for (var tile = group.FirstTile; tile < group.EndTile; tile++)
            {
                beliefs.Precision.Reals(tile)[k] = precision;
                beliefs.WeightedMean.Complexes(tile)[k] = default(ComplexLanes).PlusConjugate(weight, heard.Complexes(tile)[k]);
            }
        }
    }
}
