namespace DbpCluster.Nodes.Coordinator;

/// <summary>The nodes that hold one replica's roles in a point. A role without a node has null.</summary>
internal sealed class Placement(int replica, Node? fusion, Node?[] clusters)
{
    public int Replica => replica;

    public Node? Fusion => fusion;

    public IReadOnlyList<Node?> Clusters => clusters;

    /// <summary>Each once, since one may hold several roles.</summary>
    public IReadOnlyList<Node> Nodes { get; } = [.. clusters.Prepend(fusion).OfType<Node>().Distinct()];

    public bool IsComplete => fusion is not null && !clusters.Contains(null);

    public bool CanDegrade => fusion is not null && clusters.Any(node => node is not null);

    public bool IsSameAs(Placement other) =>
        replica == other.Replica && fusion == other.Fusion && clusters.SequenceEqual(other.Clusters);
}
