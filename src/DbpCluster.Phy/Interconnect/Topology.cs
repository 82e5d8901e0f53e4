using DbpCluster.Phy.Drops;

namespace DbpCluster.Phy.Interconnect;

/// <summary>A link of the interconnect. It has the number and the name of its lower end.</summary>
/// <param name="Cluster">Its lower end.</param>
/// <param name="Parent">Its end towards fusion.</param>
/// <param name="View">The lower end's view, from which the size of a message follows.</param>
internal readonly record struct Edge(int Cluster, int Parent, ClusterView View);

/// <summary>The links between some clusters and fusion. They route each phase, and fix the order of addition.</summary>
/// <remarks>A parent has a higher number than its children. A cluster with children is a relay.</remarks>
internal sealed class Topology(Edge[] edges)
{
    /// <summary>Fusion's number among the clusters'.</summary>
    public const int Fusion = -1;

    private readonly ILookup<int, Edge> _below = edges.ToLookup(edge => edge.Parent);

    /// <summary>By their lower ends.</summary>
    public IReadOnlyList<Edge> Edges => edges;

    /// <summary>The links on the longest path to fusion.</summary>
    public int Hops => (int)LongestPath(_ => 1);

    /// <summary>Each of these clusters has a link to fusion.</summary>
    public static Topology Star(IReadOnlyList<ClusterView> clusters) => default(Shape).On(clusters);

    /// <summary>How logs and messages name a cluster, or fusion.</summary>
    public static string NameOf(int node) => node == Fusion ? "fusion" : Partition.NameOf(node);

    /// <summary>The links from a node's children.</summary>
    public Edge[] Below(int node) => [.. _below[node]];

    /// <summary>One of a node's children, counted from 0.</summary>
    public int Child(int node, int child) => _below[node].ElementAt(child).Cluster;

    /// <summary>Which of a node's children, counted from 0, leads to a cluster below it.</summary>
    public int ChildTowards(int node, int cluster) => edges[cluster].Parent == node
        ? _below[node].TakeWhile(child => child.Cluster != cluster).Count()
        : ChildTowards(node, edges[cluster].Parent);

    /// <summary>The messages that a node's side takes in a phase, in that order, each named by a link.</summary>
    /// <remarks>
    /// A relay forwards the messages of a gather, a scatter and a broadcast as they are, so its side has no part in that.
    /// </remarks>
    public Edge[] Inputs(int node, Phase phase) => phase.Kind switch
    {
        PhaseKind.Gather => node == Fusion ? edges : [],
        PhaseKind.Broadcast or PhaseKind.Scatter => node == Fusion ? [] : [edges[node]],
        _ => Below(node),
    };

    /// <summary>What each link carries in a phase, given the size of the message that its lower end sends or gets.</summary>
    public double[] Carried(Phase phase, Func<Edge, double> size) =>
        phase.IsForwarded ? SumsBelow(size) : [.. edges.Select(size)];

    /// <summary>For each link, the sum over itself and all links below it.</summary>
    public double[] SumsBelow(Func<Edge, double> term)
    {
        double[] sums = [.. edges.Select(term)];
        foreach (var edge in edges.Where(edge => edge.Parent != Fusion))
        {
            sums[edge.Parent] += sums[edge.Cluster];
        }

        return sums;
    }

    /// <summary>For each cluster, the sum over the links on its path to fusion.</summary>
    public double[] SumsAbove(Func<Edge, double> term)
    {
        var sums = new double[edges.Length];
        foreach (var edge in Enumerable.Reverse(edges))
        {
            sums[edge.Cluster] = term(edge) + (edge.Parent == Fusion ? 0 : sums[edge.Parent]);
        }

        return sums;
    }

    public double LongestPath(Func<Edge, double> length) => SumsAbove(length).Max();

    /// <summary>These clusters alone, numbered from 0. The children of a missing relay send to its parent.</summary>
    public Topology Keeping(IReadOnlyList<int> clusters)
    {
        var places = clusters.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int PlaceOf(int node) =>
            node == Fusion ? Fusion : places.TryGetValue(node, out var place) ? place : PlaceOf(edges[node].Parent);
        return new(
            [.. clusters.Select((cluster, place) => new Edge(place, PlaceOf(edges[cluster].Parent), edges[cluster].View))]);
    }
}
