using System.Globalization;
using DbpCluster.Emulation.Points;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Protocol;

/// <summary>Which node holds each role of one replica, in one attempt at a point. Nodes are named as in the log.</summary>
/// <param name="Attempt">Its number, from 1. The sessions of its links follow from it and from their clusters.</param>
/// <param name="Replica">From 0.</param>
/// <param name="Threads">The most worker threads that one of its nodes has.</param>
/// <param name="Fusion">Fusion's node.</param>
/// <param name="Clusters">Each cluster's node, or null where it has none.</param>
internal sealed record RoleAssignment(int Attempt, int Replica, int Threads, string Fusion, IReadOnlyList<string?> Clusters)
{
    /// <summary>Where the numbers of attempts start again from below.</summary>
    public const int HighestAttempt = (AirSessions / SessionsEach) - 1;

    // An air session is its link's session less this, which puts it below every session of the interconnect.
    private const int AirSessions = 1 << 30;

    private const int SessionsEach = 2 * Partition.MostClusters;

    /// <summary>Whether a session stands for the air.</summary>
    public static bool IsOfAir(int session) => session < -AirSessions;

    /// <summary>The cluster at the lower end of a session's link.</summary>
    public static int ClusterOf(int session) => -session % SessionsEach / 2;

    public static RoleAssignment Parse(string line)
    {
        var words = line.Split(' ');
        int Number(int at) => int.Parse(words[at], CultureInfo.InvariantCulture);
        return new(Number(0), Number(1), Number(2), words[3], [.. words[4..].Select(name => name == "" ? null : name)]);
    }

    public string ToLine() => FormattableString.Invariant($"{Attempt} {Replica} {Threads} {Fusion} {string.Join(' ', Clusters)}");

    public ActiveClusters ActiveIn(Point point) =>
        new(point, [.. Enumerable.Range(0, Clusters.Count).Where(at => Clusters[at] is not null)]);

    /// <summary>The node of a cluster, or of fusion.</summary>
    public string HolderOf(int role) => role == Topology.Fusion ? Fusion : Clusters[role]!;

    public LinkId LinkOf(ActiveClusters active, Edge edge) =>
        new(Replica, active.ClusterAt(edge.Cluster), active.ClusterAt(edge.Parent), HolderOf(active.ClusterAt(edge.Cluster)));

    /// <summary>Each direction has its own, since one node may hold both ends.</summary>
    public int SessionOf(LinkId link, bool isUp, bool isAir) =>
        -((Attempt * SessionsEach) + (2 * link.Cluster) + (isUp ? 0 : 1) + (isAir ? AirSessions : 0));
}
