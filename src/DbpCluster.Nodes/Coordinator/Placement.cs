namespace DbpCluster.Nodes.Coordinator;

/// <summary>Which node holds each role in one attempt at a point. Fusion's role is in the coordinator's own process.</summary>
internal sealed class Placement
{
    private readonly Dictionary<Node, int> _places;

    /// <param name="nodes">The nodes that hold the point's clusters, by cluster.</param>
    /// <param name="clusters">How many clusters the point has.</param>
    public Placement(Node[] nodes, int clusters)
    {
        (Nodes, IsDegraded) = (nodes, nodes.Length < clusters);
        Clusters = Array.ConvertAll(nodes, node => node.Cluster.GetValueOrDefault());
        _places = nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    }

    public IReadOnlyList<Node> Nodes { get; }

    /// <summary>The cluster that each of them holds.</summary>
    public IReadOnlyList<int> Clusters { get; }

    /// <summary>Whether some cluster has no node.</summary>
    public bool IsDegraded { get; }

    /// <summary>The node's index in <see cref="Nodes"/>, or null if it has no part.</summary>
    public int? PlaceOf(Node node) => _places.TryGetValue(node, out var place) ? place : null;
}
