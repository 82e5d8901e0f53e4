namespace DbpCluster.Nodes;

/// <summary>How many base stations share a run's frames, and how they lie on the nodes.</summary>
/// <param name="Count">Null for as many as the nodes allow.</param>
/// <param name="IsWhole">Whether a node holds a whole replica, rather than one cluster or one fusion.</param>
internal sealed record Replication(int? Count, bool IsWhole = false)
{
    public const int Most = 1024;

    public static Replication One { get; } = new(1);

    /// <summary>The nodes of one replica of so many clusters, with its fusion.</summary>
    public int NodesEach(int clusters) => IsWhole ? 1 : clusters + 1;

    /// <summary>The antenna nodes that a run needs to start. The coordinator holds the first replica's fusion.</summary>
    public int NodesNeeded(int clusters) => ((Count ?? 1) * NodesEach(clusters)) - 1;
}
