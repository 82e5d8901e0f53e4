using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Link;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Stages;

/// <summary>Makes what a cluster sees of a slice, from the seed alone: its rows of H, and in an uplink those of y.</summary>
internal sealed class ClusterView
{
    private readonly Point _point;
    private readonly int _firstAntenna;
    private readonly LaneArray? _symbols;

    /// <param name="point">The system.</param>
    /// <param name="layout">The slice's.</param>
    /// <param name="cluster">Its number in the partition.</param>
    /// <param name="place">Its number among the clusters that take part.</param>
    public ClusterView(Point point, LaneLayout layout, int cluster, int place)
    {
        var users = point.Scenario.Users;
        (_point, _firstAntenna) = (point, point.Clusters.FirstAntenna(cluster));
        _symbols = point.Downlink is null ? new(layout, Field.Complex(users)) : null;
        Observation = new(layout, point.Clusters.Sizes[cluster], users) { Cluster = place };
        point.Uplink.Equip(Observation);
    }

    public Observation Observation { get; }

    public void Observe(long frame, int firstVector)
    {
        var frames = _point.Experiment.Frames;
        if (_symbols is not null)
        {
            _point.Uplink.Map(frames.Format, frames[frame], firstVector, Observation.Layout, _symbols);
        }

        _point.Uplink.Observe(new BatchPlace(frame, firstVector, _firstAntenna), _symbols, Observation);
    }
}
