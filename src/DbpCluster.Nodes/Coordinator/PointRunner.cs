using System.Diagnostics;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>Runs the schedule's points one at a time, so that each point's bytes and seconds are its own.</summary>
internal sealed class PointRunner
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(3);

    private readonly Schedule _schedule;
    private readonly Roster _roster;
    private readonly IRunSink _sink;
    private readonly RunSettings _settings;
    private readonly Action<Func<object>> _work;
    private readonly Stopwatch _sinceLog = Stopwatch.StartNew();
    private readonly Stopwatch _sinceCheckpoint = Stopwatch.StartNew();
    private readonly Stopwatch _waiting = Stopwatch.StartNew();
    private PointTally? _tally;
    private Attempt? _attempt;
    private int _attempts;

    public PointRunner(Campaign campaign, Roster roster, IRunSink sink, RunSettings settings, Action<Func<object>> work)
    {
        (_roster, _sink, _settings, _work) = (roster, sink, settings, work);
        (_schedule, Scenario) = (new Schedule(campaign, settings.Resume), campaign.Sweep.First);
    }

    public IReadOnlyList<PointResult> Points => _schedule.Points;

    public bool IsComplete => _schedule.IsComplete;

    /// <summary>Whether a missing node holds the run up.</summary>
    public bool IsWaiting => _waiting.IsRunning;

    /// <summary>The latest point's.</summary>
    private Scenario Scenario { get; set; }

    /// <summary>Does whatever has become possible: ends a point, begins the next, or starts again with other nodes.</summary>
    public void Advance()
    {
        while (_attempt is null ? !IsComplete : _attempt.IsDone)
        {
            if (_tally?.Stop is not null)
            {
                EndPoint();
            }
            else if (_tally is null)
            {
                var (point, start) = _schedule.Next();
                (_tally, Scenario) = (new PointTally(point, start), point.Scenario);
            }
            else if (!TryStart(_tally))
            {
                _waiting.Start();
                return;
            }
        }
    }

    /// <summary>Gives up the frames in flight if the point's nodes have changed, or if one of them has lost messages.</summary>
    public void Reconsider(Node? confused = null)
    {
        if (_attempt?.Placement.Nodes is { } nodes && _tally is not null
            && (!nodes.SequenceEqual(_roster.Place(_tally.Point.Clusters.Count).Nodes) || nodes.Contains(confused)))
        {
            _attempt = null;
            _tally.Clock.Stop();
        }
    }

    public void Accept(Node node, IParcel parcel, byte[] body)
    {
        if (parcel is SlicePayload payload)
        {
            _attempt?.Fusion.Accept(node, payload, body);
        }
        else if (parcel is PointReady ready && _attempt?.Ready(node, ready) == true && _tally is not null)
        {
            LogTraffic();
            _tally.Clock.Start();
            _attempt.Order();
            ReportProgress(_tally);
        }
    }

    public void Finished(object result) => _attempt?.Fusion.Finished(result);

    /// <exception cref="RunFailedException">A missing node did not come in time.</exception>
    public void Tick()
    {
        if (_sinceLog.Elapsed >= LogInterval)
        {
            LogTraffic();
        }

        if (_tally is { Clock.IsRunning: true })
        {
            ReportProgress(_tally);
        }

        if (_tally is { Counts.Frames: > 0 } && _sinceCheckpoint.Elapsed >= CheckpointInterval)
        {
            _sinceCheckpoint.Restart();
            _sink.Checkpoint(_tally.Result with { Stop = StopReason.Interrupted });
        }

        if (_waiting.Elapsed.TotalSeconds > Scenario.WaitSeconds)
        {
            throw new RunFailedException(
                $"No antenna node came for {_roster.Vacancies()} within wait_seconds, {Scenario.WaitSeconds} s. "
                + $"There are {_roster.Active} of the {_roster.Needed} needed.");
        }
    }

    /// <summary>Writes every link's traffic since the last time. It belongs to the point only if that has begun.</summary>
    public void LogTraffic()
    {
        var seconds = _sinceLog.Elapsed.TotalSeconds;
        _sinceLog.Restart();
        var point = _tally is { Clock.ElapsedTicks: > 0 } ? _tally.Result : null;
        var lines = new List<LinkInterval>();
        foreach (var node in _roster.Present.OrderBy(node => node.Cluster ?? int.MaxValue))
        {
            var traffic = node.TakeTraffic(seconds, point);
            var carries = point is not null && node.Cluster < point.Links.Count;
            if (carries)
            {
                _tally?.CountWire(node.Cluster.GetValueOrDefault(), traffic[0].WireBytes, traffic[1].WireBytes);
            }

            // Gossip with a node that has no part in the point is traffic between points.
            lines.AddRange(carries ? traffic : traffic
                .Where(line => line.WireBytes > 0 || line.PayloadBytes > 0)
                .Select(line => line with { Receiver = null, SnrDb = null, Point = null, Sweep = null }));
        }

        if (lines.Count > 0)
        {
            _sink.Traffic(lines);
        }
    }

    /// <summary>Ends the point in progress, finished or not. One that counted no frame leaves no row.</summary>
    public void EndPoint()
    {
        _tally?.Clock.Stop();
        LogTraffic();
        var result = _tally?.Result;
        (_tally, _attempt) = (null, null);
        if (result is { Counts.Frames: > 0 })
        {
            _schedule.Ended(result);
            _sink.PointEnded(result);
        }
    }

    private bool TryStart(PointTally tally)
    {
        if (_attempts > 0)
        {
            _roster.FillFromIdle(tally.Point.Clusters.Count);
        }

        var placement = _roster.Place(tally.Point.Clusters.Count);
        var enough = _attempts == 0 ? _roster.Active == _roster.Needed
            : Scenario.OnLoss == OnLoss.Degrade ? placement.Nodes.Count > 0
            : !placement.IsDegraded;
        if (enough)
        {
            _waiting.Reset();
            _attempt = new Attempt(tally, ++_attempts, placement, _settings.Threads, _work);
        }

        return enough;
    }

    private void ReportProgress(PointTally tally) =>
        _sink.Progress(new RunProgress(tally.Result, _schedule.Finished, _schedule.Total, tally.Share));
}
