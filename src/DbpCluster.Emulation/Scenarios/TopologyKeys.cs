using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Phy.Drops;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys that link the clusters. The scenario has them, and a receiver may have its own.</summary>
/// <remarks>
/// They are written only where given. A study's journal finds its points by the hash of the written scenario, and those of a
/// star must keep theirs.
/// </remarks>
internal static class TopologyKeys
{
    public static readonly Key<TopologyKind> Topology =
        new("topology", Rules.Choice<TopologyKind>(), "How the clusters are linked to fusion. Default: star.")
        { InEffect = scenario => scenario.Shape.Kind == TopologyKind.Star ? null : scenario.Shape.Kind };

    public static readonly Key<int> FanIn =
        new("fan_in", Rules.Count(1, Partition.MostClusters), "The most children of a node in a tree. Default: 2.")
        { OnlyWith = (Topology, TopologyKind.Tree) };
}
