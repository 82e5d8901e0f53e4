namespace DbpCluster.Emulation.Results;

/// <summary>Where a run's results go. Calls come one at a time, from the coordinator. An exception fails the run.</summary>
internal interface IRunSink
{
    /// <summary>The point in progress, a few times a second.</summary>
    void Progress(RunProgress progress)
    {
    }

    /// <summary>The point in progress, every few seconds, to be kept so that a run can resume from it.</summary>
    void Checkpoint(PointResult point)
    {
    }

    /// <summary>A point that met its stop rule, or the one that was cut short when the run ended early.</summary>
    void PointEnded(PointResult point)
    {
    }

    /// <summary>Every link's traffic in an interval: a second, or less where a point begins or ends.</summary>
    void Traffic(IReadOnlyList<LinkInterval> links)
    {
    }

    void NodeChanged(NodeEvent change)
    {
    }
}

/// <param name="Point">The point in progress.</param>
/// <param name="Finished">Points finished, earlier runs' included.</param>
/// <param name="Total">Points in the run. With <c>snr_db: auto</c> it is an estimate.</param>
/// <param name="Share">An estimate of how much of this point is done, from 0 to 1.</param>
internal sealed record RunProgress(PointResult Point, int Finished, int Total, double Share);

internal enum LinkDirection
{
    /// <summary>Along the link, towards fusion.</summary>
    Up,

    /// <summary>Along the link, away from fusion.</summary>
    Down,

    /// <summary>The gossip that the node sent to other antenna nodes, beyond those on its links.</summary>
    Peer,

    /// <summary>All traffic, both ways, between the coordinator and a node that has no link to it.</summary>
    Control,

    /// <summary>
    /// What the emulator sends along the link to stand for a downlink's air. It is no part of the interconnect.
    /// </summary>
    Air,
}

/// <summary>One direction of one link for one interval.</summary>
/// <param name="Link">The cluster that the node holds, as <c>cluster-0</c>, or its other role, or <c>spare</c>.</param>
/// <param name="Node">The node's address.</param>
/// <param name="Direction">Which way.</param>
/// <param name="Seconds">The interval's length. It ends now.</param>
internal sealed record LinkInterval(string Link, string Node, LinkDirection Direction, double Seconds)
{
    /// <summary>The link name of a node that holds no cluster.</summary>
    public const string Spare = "spare";

    /// <summary>The role of a node that holds all of a replica.</summary>
    public const string WholeReplica = "replica";

    /// <summary>
    /// The link's upper end: <c>fusion</c> or a cluster. Null for other traffic, and in the logs of version 1.0.
    /// </summary>
    public string? To { get; init; }

    /// <summary>From 0. Null for a spare, and in the logs of version 1.0.</summary>
    public int? Replica { get; init; }

    /// <summary>Null between points.</summary>
    public string? Receiver { get; init; }

    public double? SnrDb { get; init; }

    /// <summary>The point's number. Null between points, and in the logs of version 1.0.</summary>
    public long? Point { get; init; }

    /// <summary>The values of the point's swept keys, as <c>clusters=4, coherence=16</c>. Null where it has none.</summary>
    public string? Sweep { get; init; }

    /// <summary>Vectors fused with this link's help.</summary>
    public long Vectors { get; init; }

    /// <summary>Those of them that were fused without some other cluster.</summary>
    public long DegradedVectors { get; init; }

    /// <summary>The exchange's messages.</summary>
    public long Messages { get; init; }

    public long PayloadBytes { get; init; }

    /// <summary>Null in <c>local</c> mode.</summary>
    public long? WireBytes { get; init; }

    /// <summary>The emulator's own rate: of wire bytes, or of payload in <c>local</c> mode.</summary>
    public double MbitPerSecond => Seconds > 0 ? (WireBytes ?? PayloadBytes) * 8 / Seconds / 1e6 : 0;

    /// <summary>A link or a role for a reader. The first replica goes without saying.</summary>
    public static string Label(string link, int? replica) =>
        link == WholeReplica ? $"{link} {replica}" : replica > 0 ? $"{link} of replica {replica}" : link;
}

internal enum NodeChange
{
    Joined,
    Lost,

    /// <summary>The node took over a cluster whose node was lost.</summary>
    Replaced,
}

/// <param name="Change">What happened.</param>
/// <param name="Node">The node's address.</param>
/// <param name="Link">The cluster that it holds or held, or <see cref="LinkInterval.Spare"/>.</param>
/// <param name="Reason">Why it was lost.</param>
internal sealed record NodeEvent(NodeChange Change, string Node, string Link, string? Reason = null)
{
    /// <summary>Null for a spare.</summary>
    public int? Replica { get; init; }

    public string Label => LinkInterval.Label(Link, Replica);
}

internal enum RunEnd
{
    Completed,
    Interrupted,
    Failed,
}

/// <summary>How a run ended.</summary>
/// <param name="End">Which way.</param>
/// <param name="Points">Every point, earlier runs' and the one cut short included.</param>
/// <param name="Failure">What went wrong, as a sentence for the user.</param>
internal sealed record RunOutcome(RunEnd End, IReadOnlyList<PointResult> Points, string? Failure = null);
