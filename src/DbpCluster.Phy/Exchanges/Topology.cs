namespace DbpCluster.Phy.Exchanges;

/// <summary>A link of the interconnect. It has the number and the name of its lower end.</summary>
/// <param name="Cluster">Its lower end.</param>
/// <param name="Parent">Its end towards fusion.</param>
/// <param name="Antennas">The lower end's antennas, on which the size of a message can depend.</param>
internal readonly record struct Edge(int Cluster, int Parent, int Antennas);

/// <summary>The interconnect's shape. It routes each phase, and fixes the order in which messages are added.</summary>
internal sealed class Topology
{
    /// <summary>Fusion's number among the clusters'.</summary>
    public const int Fusion = -1;

    private readonly ILookup<int, Edge> _below;

    private Topology(Edge[] edges) => (Edges, _below) = (edges, edges.ToLookup(edge => edge.Parent));

    /// <summary>By their lower ends.</summary>
    public IReadOnlyList<Edge> Edges { get; }

    /// <summary>Each of these clusters, given by its antennas, has a link to fusion.</summary>
    public static Topology Star(IEnumerable<int> clusters) =>
        new([.. clusters.Select((antennas, cluster) => new Edge(cluster, Fusion, antennas))]);

    /// <summary>The links on which a node receives in a phase, in the order in which it takes them.</summary>
    public Edge[] Inputs(int node, Phase phase) => phase.IsTowardsFusion ? [.. _below[node]] : Above(node);

    /// <summary>The links on which it sends.</summary>
    public Edge[] Outputs(int node, Phase phase) => phase.IsTowardsFusion ? Above(node) : [.. _below[node]];

    private Edge[] Above(int node) => node == Fusion ? [] : [Edges[node]];
}
