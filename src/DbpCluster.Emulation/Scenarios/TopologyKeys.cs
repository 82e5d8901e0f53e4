using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Phy.Drops;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys that link the clusters. The scenario has them, and a receiver may have its own.</summary>
internal static class TopologyKeys
{
    public static readonly Key<TopologyKind> Topology =
        new("topology", Rules.Choice<TopologyKind>(), TopologyKind.Star,
            "How the clusters are linked to fusion. Default: star.");

    public static readonly Key<int> FanIn =
        new("fan_in", Rules.Count(1, Partition.MostClusters), "The maximum number of children of a node in a tree. Default: 2.")
        { OnlyWith = (Topology, TopologyKind.Tree) };
}
