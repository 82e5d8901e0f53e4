using System.Text.Json.Serialization;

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
internal sealed record NodeEvent(NodeChange Change, string Node, string Link, string? Reason = null) : LogEntry
{
    /// <summary>Null for a spare.</summary>
    public int? Replica { get; init; }

    [JsonIgnore]
    public string Label => LinkInterval.Label(Link, Replica);

    /// <summary>What happened, as a sentence.</summary>
    public override string ToString() => Change switch
    {
        NodeChange.Joined => $"{Node} joined as {(Link == LinkInterval.Spare ? "a spare" : Label)}.",
        NodeChange.Replaced => $"{Node} took over {Label}.",
        _ => $"Lost {Label} at {Node}{(Reason is null ? "" : $": {Reason.TrimEnd('.')}")}.",
    };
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
