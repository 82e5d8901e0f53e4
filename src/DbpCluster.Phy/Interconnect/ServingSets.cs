using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Interconnect;

/// <summary>Who serves whom in one drop of a network, and so which streams each link carries.</summary>
/// <remarks>A side's messages have a place for every stream, with zeros for the others. A link leaves those out.</remarks>
internal sealed class ServingSets
{
    private readonly StreamSet[] _served;
    private readonly StreamSet[] _unions;

    /// <param name="network">The sites.</param>
    /// <param name="frame">Names the drop.</param>
    /// <param name="rule">Who serves a user. A cluster that is missing from the topology is not replaced.</param>
    /// <param name="topology">The clusters that take part, and their links.</param>
    public ServingSets(Network network, long frame, Serving rule, Topology topology)
    {
        (Drop, Topology) = (network[frame], topology);
        var served = Drop.Served(rule);
        _served = [.. topology.Edges.Select(edge => new StreamSet(served[network.Clusters.ClusterAt(edge.View.FirstAntenna)]))];
        _unions = [.. _served];
        foreach (var edge in topology.Edges.Where(edge => edge.Parent != Topology.Fusion))
        {
            _unions[edge.Parent] = _unions[edge.Parent].Union(_unions[edge.Cluster]);
        }
    }

    public NetworkDrop Drop { get; }

    public Topology Topology { get; }

    /// <summary>The streams that a cluster serves.</summary>
    public StreamSet Of(int cluster) => _served[cluster];

    /// <summary>The streams that it or any cluster below it serves.</summary>
    public StreamSet Below(int cluster) => _unions[cluster];

    /// <summary>The streams of the message that a cluster sends or gets in a phase.</summary>
    public StreamSet In(Phase phase, int cluster) => phase.IsForwarded ? Of(cluster) : Below(cluster);

    /// <summary>The clusters that serve a stream.</summary>
    public IEnumerable<int> ClustersOf(int stream) =>
        Enumerable.Range(0, _served.Length).Where(cluster => _served[cluster].Mask[stream]);
}
