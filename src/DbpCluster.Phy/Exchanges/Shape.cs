using DbpCluster.Phy.Detection;

namespace DbpCluster.Phy.Exchanges;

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

    /// <summary>Links these clusters, each given by its antennas.</summary>
    /// <remarks>
    /// Counted from the last cluster back, they fill the levels under fusion one after the other, as in a heap.
    /// </remarks>
    public Topology On(IReadOnlyList<int> clusters)
    {
        var (last, fanIn) = (clusters.Count - 1, FanIn ?? (Kind == TopologyKind.Chain ? 1 : clusters.Count));
        int ParentOf(int cluster) => last - cluster < fanIn ? Topology.Fusion : last - (((last - cluster) / fanIn) - 1);
        return new([.. clusters.Select((antennas, cluster) => new Edge(cluster, ParentOf(cluster), antennas))]);
    }
}
