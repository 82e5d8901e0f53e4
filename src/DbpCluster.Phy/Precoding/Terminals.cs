using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Link;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Precoding;

/// <summary>
/// The users of a downlink. Each knows its gain and the power of the rest, and forms a belief about its own symbol.
/// </summary>
internal sealed class Terminals(Downlink downlink, FusionSite site, Beliefs beliefs)
{
    private readonly float _power = downlink.PowerOf(site.Antennas);
    private readonly LaneBuffer<RealLanes> _rounding = new(downlink.Frames.Format.Users);

    /// <summary>For the next group, the power at each user of what the number format has added to the samples.</summary>
    public Span<RealLanes> Rounding => _rounding.Span;

    /// <summary>For one group: z = y/gain, with the variance (N0 + the other users' streams + the rounding)/|gain|².</summary>
    /// <param name="group">Which.</param>
    /// <param name="heard">Hᵀx, to which it adds the noise.</param>
    /// <param name="gains">HᵀW.</param>
    [MethodImpl(Kernel)]
    public void Receive(int group, LaneArray heard, ReadOnlySpan<ComplexLanes> gains)
    {
        var (layout, users) = (site.Layout, Rounding.Length);
        var batch = downlink.Sounding.BatchAt(site.Place, layout, group);
        downlink.Sounding.Air.AddNoise(batch, layout, heard);
        for (var k = 0; k < users; k++)
        {
            var row = gains.Slice(k * users, users);

            // The powers count only where H varies within a block. That is in a slot, whose lanes all have the same.
            var noise = downlink.NoiseAt(k, _power, batch.Levels?[0] ?? downlink.Sounding.Levels);
            var rest = Of(noise) + Rounding[k] + LaneMatrix.Energy(row[..k]) + LaneMatrix.Energy(row[(k + 1)..]);
            var (weight, precision) = (row[k] * (RealLanes.One / rest), row[k].Energy / rest);
            for (var tile = group * layout.Depth; tile < (group + 1) * layout.Depth; tile++)
            {
                beliefs.Precision.Reals(tile)[k] = precision;
                beliefs.WeightedMean.Complexes(tile)[k] = default(ComplexLanes).PlusConjugate(weight, heard.Complexes(tile)[k]);
            }
        }
    }
}
