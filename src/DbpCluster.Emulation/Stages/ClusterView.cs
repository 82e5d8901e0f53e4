using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Link;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Stages;

/// <summary>Makes what some antennas see of a slice: their rows of H and y, from the seed alone.</summary>
internal sealed class ClusterView(
    SentFrames frames, Uplink uplink, LaneLayout layout, int firstAntenna, int antennas, int place = 0)
{
    private readonly LaneArray _symbols = new(layout, Field.Complex(frames.Format.Users));

    public Observation Observation { get; } = new(layout, antennas, frames.Format.Users) { Cluster = place };

    public void Observe(long frame, int firstVector)
    {
        uplink.Map(frames.Format, frames[frame], firstVector, layout, _symbols);
        uplink.Observe(new BatchPlace(frame, firstVector, firstAntenna), _symbols, Observation);
    }
}
