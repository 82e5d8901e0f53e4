using System.Diagnostics;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>Runs the schedule's points one at a time, so that each point's bytes and seconds are its own.</summary>
internal sealed class PointRunner(
    PreparedSweep prepared, NodeRegistry registry, TrafficLog log, IRunSink sink, RunSettings settings)
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(2.5);

    private readonly Schedule _schedule = new(prepared, settings.Resume);
    private readonly LinkFaults _faults = new();
    private readonly Stopwatch _sinceCheckpoint = Stopwatch.StartNew();
    private long? _waitingSince = settings.Clock.GetTimestamp();
    private Scenario _scenario = prepared.Sweep.First;
    private (PointTally Tally, FrameQueue Frames)? _point;
    private TimeSpan _checkpointInterval = CheckpointInterval;
    private bool _nodesChanged;
    private bool _linesAreDue;

    public IReadOnlyList<PointResult> Points => _schedule.Points;

    public bool IsComplete => _schedule.IsComplete;

    /// <summary>Whether a missing node holds the run up.</summary>
    public bool IsWaiting => _waitingSince is not null;

    private ReplicaSet Replicas => field ??= new(registry, _faults, settings.Threads);

    private PointTally? Tally => _point?.Tally;

    /// <summary>
    /// Does whatever has become possible: deals frames, ends a point, begins the next, or starts on other nodes.
    /// </summary>
    public void Advance()
    {
        while (!IsComplete)
        {
            var (tally, frames) = _point ??= BeginPoint();
            if (_nodesChanged)
            {
                Arrange(tally, frames);
            }

            if (tally.Stop is null)
            {
                foreach (var attempt in Replicas.Attempts)
                {
                    attempt.Supply(share: ((frames.Remaining - 1) / Replicas.Attempts.Count) + 1);
                }

                return;
            }

            if (!HasWoundDown())
            {
                return;
            }

            EndPoint();
        }
    }

    /// <summary>Has the nodes placed anew, since one has come or gone.</summary>
    public void NodesChanged() => _nodesChanged = true;

    /// <summary>Whether some replica works without this node.</summary>
    public bool CanDoWithout(Node node) =>
        node != registry.Own
            && Replicas.Attempts.Any(attempt => attempt.Placement.IsComplete && !attempt.Placement.Nodes.Contains(node));

    /// <summary>Gives up the frames in flight on a node that has lost messages.</summary>
    public void Restart(Node node)
    {
        settings.Log.Warning("Messages to or from {Node:l} were lost. Its frames in flight are made again.", node.Name);
        Replicas.EndAll(attempt => attempt.Placement.Nodes.Contains(node));
        _nodesChanged = true;
    }

    /// <summary>Takes what a node says. Whatever is of an earlier attempt is dropped.</summary>
    public void Accept(Node node, IChunkedMessage chunked, byte[] body)
    {
        switch (chunked)
        {
            case FusionProgress progress when Replicas.Find(progress.Attempt) is { } attempt:
                Take(attempt, FusionReport.Read(body));
                break;
            case PointReady ready when Replicas.Find(ready.Attempt) is { } attempt && attempt.Ready(node):
                Begin(attempt, Tally!);
                break;
            case LinksCounted:
                log.Add(node, LinkCounts.Read(body));
                WriteDueLines(waitForCounts: true);
                break;
            case LinkFailed failed when Replicas.Find(failed.Attempt) is { } attempt:
                GiveUp(attempt, node, failed);
                break;
        }
    }

    /// <exception cref="RunFailedException">A missing node did not come in time, or a link stayed cut.</exception>
    public void Tick()
    {
        WriteDueLines(waitForCounts: false);
        if (log.SinceLastLines >= LogInterval)
        {
            TrafficLog.AskForCounts(Replicas.Attempts.Where(attempt => attempt.IsReady).SelectMany(attempt => attempt.UpperEnds));
            _linesAreDue = true;
            WriteDueLines(waitForCounts: true);
        }

        if (Tally is { Clock.IsRunning: true } tally)
        {
            ReportProgress(tally);
        }

        // A replica may have rested long enough.
        _nodesChanged |= _faults.AreOpen;
        if (_waitingSince is { } since && settings.Clock.GetElapsedTime(since).TotalSeconds > _scenario.WaitSeconds)
        {
            throw new RunFailedException(
                $"No antenna node came for {registry.Vacancies()} within wait_seconds, {_scenario.WaitSeconds} s. "
                + $"There are {registry.Active} of the {registry.Needed} needed.");
        }

        if (!Replicas.LacksNodes && Replicas.Attempts.Count == 0 && _faults.Standstill.TotalSeconds > _scenario.WaitSeconds)
        {
            throw new RunFailedException(
                $"No frame could be made within wait_seconds, {_scenario.WaitSeconds} s. {_faults.Latest}");
        }
    }

    /// <summary>Writes every link's traffic since the last time. It belongs to the point only if that has begun.</summary>
    public void LogTraffic()
    {
        _linesAreDue = false;
        log.Write(Tally is { Clock.ElapsedTicks: > 0 } ? Tally : null);
    }

    /// <summary>Ends all attempts, and asks for their links' last counts.</summary>
    public void Halt()
    {
        Tally?.Clock.Stop();
        Replicas.EndAll(_ => true);
    }

    /// <summary>Ends the point in progress, finished or not. One that counted no frame leaves no row.</summary>
    public void EndPoint()
    {
        Halt();
        LogTraffic();
        var result = Tally?.Result;
        _point = null;
        if (result is { Counts.Frames: > 0 })
        {
            _schedule.Ended(result);
            sink.PointEnded(result);
        }
    }

    private (PointTally, FrameQueue) BeginPoint()
    {
        var (point, start) = _schedule.Next();
        var tally = new PointTally(point, start);
        (_scenario, _nodesChanged, _checkpointInterval) = (point.Scenario, true, CheckpointInterval);
        log.BeginPoint(point.Topology);
        return (tally, new FrameQueue(tally));
    }

    private void Arrange(PointTally tally, FrameQueue frames)
    {
        _nodesChanged = false;
        Replicas.Arrange(tally, frames);
        if (!Replicas.Attempts.Any(attempt => attempt.IsReady))
        {
            tally.Clock.Stop();
        }

        if (Replicas.LacksNodes && tally.Stop is null)
        {
            _waitingSince ??= settings.Clock.GetTimestamp();
        }
        else
        {
            _waitingSince = null;
        }
    }

    private void GiveUp(Attempt attempt, Node node, LinkFailed link)
    {
        var fault = link.IsSilent
            ? $"{node.Name} and {link.Peer} share a link, but cannot reach each other. "
                + "Open their ports to each other, and check --advertise."
            : $"Messages between {node.Name} and {link.Peer} were lost.";
        settings.Log.Warning("{Fault:l} Their frames in flight are made again.", fault);
        Replicas.EndAll(other => other == attempt);
        _nodesChanged = true;

        // Either end may be at fault, so they take turns.
        var suspect = _faults.Add(attempt.Placement.Replica, fault) % 2 == 1 ? link.Peer : node.Name;
        if (link.IsSilent && registry.Nodes.FirstOrDefault(other => other.Name == suspect) is { } seated)
        {
            registry.SwapWithSpare(seated);
        }
    }

    private void Begin(Attempt attempt, PointTally tally)
    {
        // What it took to set the point up is traffic between points.
        if (!tally.Clock.IsRunning)
        {
            LogTraffic();
            tally.Clock.Start();
            ReportProgress(tally);
        }

        log.Open(attempt);
    }

    private void Take(Attempt attempt, FusionReport report)
    {
        attempt.Take(report);
        if (report.Vectors > 0)
        {
            log.AddVectors(attempt, report.Vectors);
            _faults.Worked(attempt.Placement.Replica);
        }
    }

    /// <summary>
    /// Once the stop rule is met, the slices in flight drain, and then the nodes give their links' last counts.
    /// </summary>
    private bool HasWoundDown()
    {
        foreach (var attempt in Replicas.Attempts)
        {
            attempt.Drain();
        }

        if (!Replicas.Attempts.All(attempt => attempt.IsDrained))
        {
            return false;
        }

        Halt();
        return !log.AwaitsCounts;
    }

    // A checkpoint follows the lines, when its wire bytes are as fresh as its vectors.
    private void WriteDueLines(bool waitForCounts)
    {
        if (!_linesAreDue || (waitForCounts && log.AwaitsCounts))
        {
            return;
        }

        LogTraffic();
        if (Tally is { Counts.Frames: > 0 } tally && _sinceCheckpoint.Elapsed >= _checkpointInterval)
        {
            _sinceCheckpoint.Restart();
            sink.Checkpoint(tally.Result with { Stop = StopReason.Interrupted });

            // A network's checkpoint holds all its drops, so it takes ever longer to write.
            _checkpointInterval = new[] { CheckpointInterval, 20 * _sinceCheckpoint.Elapsed }.Max();
        }
    }

    private void ReportProgress(PointTally tally) =>
        sink.Progress(new RunProgress(tally.Result, _schedule.Finished, _schedule.Total, tally.Share));
}
