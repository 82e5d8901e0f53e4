using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Emulation.Points;

/// <summary>The clusters that take part in a point: all of them, unless some have no node.</summary>
/// <remarks>A cluster's place is its index among these. <see cref="Topology"/> links places.</remarks>
internal sealed class ActiveClusters(Point point, IReadOnlyList<int> clusters)
{
    private FrameStore? _frames;

    public Point Point => point;

    /// <summary>The cluster in each place.</summary>
    public IReadOnlyList<int> Clusters => clusters;

    public Topology Topology { get; } = point.Topology.Keeping(clusters);

    public FrameStore Frames => LazyInitializer.EnsureInitialized(ref _frames, () => point.CreateStore(Topology));

    public bool IsDegraded => clusters.Count < point.Clusters.Count;

    public static ActiveClusters Whole(Point point) => new(point, [.. Enumerable.Range(0, point.Clusters.Count)]);

    /// <summary>Null where every link carries all streams.</summary>
    public ServedMessages? MessagesOf(long frame, int vectors) =>
        point.Receiver.Serving != Serving.All && point.Exchange.SendsOnlyServed
            ? new(Frames.ServingIn(frame)!, new(point.Format, point.LayoutOf(vectors)))
            : null;

    /// <summary>The cluster in a place. Fusion keeps its number.</summary>
    public int ClusterAt(int place) => place == Topology.Fusion ? place : clusters[place];
}
