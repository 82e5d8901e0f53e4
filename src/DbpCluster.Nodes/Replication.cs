using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes;

/// <summary>How many base stations share a run's frames, and how they lie on the nodes.</summary>
/// <param name="Count">Null for as many as the nodes allow.</param>
/// <param name="IsWhole">Whether a node holds a whole replica, rather than some clusters or one fusion.</param>
/// <param name="Nodes">The most nodes over which a replica's clusters are spread.</param>
internal sealed record Replication(int? Count, bool IsWhole = false, int Nodes = Replication.UsualNodes)
{
    public const int Most = 1024;
    public const int UsualNodes = 16;

    public static Replication One { get; } = new(1);

    /// <summary>The nodes of one replica of so many clusters, with its fusion.</summary>
    public int NodesEach(int clusters) => IsWhole ? 1 : Math.Min(clusters, Nodes) + 1;

    /// <summary>The antenna nodes that a run needs to start. The coordinator holds the first replica's fusion.</summary>
    public int NodesNeeded(int clusters) => ((Count ?? 1) * NodesEach(clusters)) - 1;

    /// <summary>Which of a replica's antenna nodes, counted from 0, holds each cluster.</summary>
    /// <remarks>
    /// In a star, neighbours share a node, so that it needs only their rows of a channel file. Otherwise the nodes take turns,
    /// and a cluster skips its parent's, so that every link crosses the network.
    /// </remarks>
    public int[] NodeOfEach(Topology topology)
    {
        var (clusters, nodes) = (topology.Edges.Count, Math.Min(topology.Edges.Count, Nodes));
        int[] holders = [.. Enumerable.Range(0, clusters).Select(cluster => cluster * nodes / clusters)];
        var turn = 0;
        foreach (var edge in nodes < clusters && topology.Hops > 1 ? topology.Edges.Reverse() : [])
        {
            turn += edge.Parent != Topology.Fusion && holders[edge.Parent] == turn % nodes ? 1 : 0;
            holders[edge.Cluster] = turn++ % nodes;
        }

        return holders;
    }
}
