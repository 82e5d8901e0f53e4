using DbpCluster.Phy.Drops;

namespace DbpCluster.Phy.Interconnect;

/// <summary>A rule that links any number of clusters. The default is the star.</summary>
internal readonly record struct Shape
{
    public const int UsualFanIn = 2;

    /// <param name="kind">The rule.</param>
    /// <param name="fanIn">It counts only in a tree.</param>
    public Shape(TopologyKind kind, int? fanIn = null)
    {
        if (!Enum.IsDefined(kind))
        {
            throw new BadInputException($"The topology is {kind}, but must be Star, Chain or Tree.");
        }

        if (fanIn is < 1 or > Partition.MostClusters)
        {
            throw new BadInputException($"The fan-in is {fanIn}, but must be from 1 to {Partition.MostClusters}.");
        }

        (Kind, FanIn) = (kind, kind == TopologyKind.Tree ? fanIn ?? UsualFanIn : null);
    }

    public TopologyKind Kind { get; }

    /// <summary>The most children of a node in a tree. Otherwise null.</summary>
    public int? FanIn { get; }

    public string Name => Kind.ToString().ToLowerInvariant();

    /// <summary>The parent of each of so many clusters.</summary>
    /// <remarks>
    /// Counted from the last cluster back, they fill the levels under fusion one after the other, as in a heap.
    /// </remarks>
    public int[] Parents(int clusters)
    {
        var (last, fanIn) = (clusters - 1, FanIn ?? (Kind == TopologyKind.Chain ? 1 : clusters));
        int ParentOf(int cluster) => last - cluster < fanIn ? Topology.Fusion : last - (((last - cluster) / fanIn) - 1);
        return [.. Enumerable.Range(0, clusters).Select(ParentOf)];
    }

    /// <summary>The links on the longest path to fusion.</summary>
    public int Hops(int clusters) => On(new ClusterView[clusters]).Hops;

    /// <summary>Links these clusters.</summary>
    public Topology On(IReadOnlyList<ClusterView> clusters) =>
        new([.. Parents(clusters.Count).Select((parent, cluster) => new Edge(cluster, parent, clusters[cluster]))]);
}
