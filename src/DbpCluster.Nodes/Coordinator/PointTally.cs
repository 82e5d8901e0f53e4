using System.Diagnostics;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Coordinator;

/// <summary>What a point has come to so far. It outlives lost nodes, and a checkpoint carries it to a resumed run.</summary>
internal sealed class PointTally
{
    private readonly PointResult _start;
    private readonly StopRule _rule;
    private readonly LinkTotals[] _links;
    private readonly LatencyHistogram _latency = new();
    private long _vectors;
    private FurtherPasses? _further;
    private long _fused;
    private long _clipped;
    private int? _rounds;

    public PointTally(Point point, PointResult start)
    {
        (Point, _start, _rule) = (point, start, point.Scenario.Stop);
        (Counts, _vectors, _clipped, _rounds) = (_start.Counts, _start.Vectors, _start.ClippedValues, _start.Rounds);
        (_fused, _further) = (_start.Vectors + _start.UncountedVectors, _start.Further);
        _links = [.. point.Topology.Edges.Select(link => _start.Links.ElementAtOrDefault(link.Cluster) ?? new())];
    }

    public Point Point { get; }

    public ErrorCounts Counts { get; private set; }

    /// <summary>Runs while frames are being detected, and not while fusion waits for a node.</summary>
    public Stopwatch Clock { get; } = new();

    /// <summary>The stop rule that is met, if one is.</summary>
    public StopReason? Stop => _rule.ReasonAt(Counts);

    /// <summary>About how much of the point is done.</summary>
    public double Share
    {
        get
        {
            var byErrors = Math.Min(
                (double)Counts.BlockErrors / Math.Max(_rule.BlockErrors, 1),
                (double)Counts.Frames / Math.Max(_rule.MinFrames, 1));
            return Math.Min(Math.Max(byErrors, (double)Counts.Frames / _rule.MaxFrames), 1);
        }
    }

    public PointResult Result => _start with
    {
        Counts = Counts,
        Stop = Stop ?? StopReason.Interrupted,
        Vectors = _vectors,
        Further = _further,
        UncountedVectors = _fused - _vectors,
        Links = [.. _links],
        ClippedValues = _clipped,
        Rounds = _rounds,
        Seconds = _start.Seconds + Clock.Elapsed.TotalSeconds,
        LatencyP50Ms = _latency.PercentileMs(0.5) ?? _start.LatencyP50Ms,
        LatencyP99Ms = _latency.PercentileMs(0.99) ?? _start.LatencyP99Ms,
    };

    /// <summary>All replicas' payload and vectors add up, so bytes per vector are those of one base station.</summary>
    public void CountFrame(ScoredFrame frame, ActiveClusters active)
    {
        var (format, payloads) = (Point.Experiment.Frames.Format, frame.Payloads);
        Counts = Counts.With(frame.Score, format, active.IsDegraded);
        (_vectors, _clipped) = (_vectors + format.Vectors, _clipped + payloads.Sum(payload => payload.Clipped));
        _rounds = payloads[0].Rounds > (_rounds ?? 0) ? payloads[0].Rounds : _rounds;
        Array.ForEach(payloads, payload => Add(payload, active, _links));
        if (frame.Score.Passes > 1)
        {
            var further = payloads.ElementAtOrDefault(1);
            var links = further is null ? [] : Add(further, active, [.. _links.Select(_ => new LinkTotals())]);
            _further = FurtherPasses.Sum(
                [_further, new((frame.Score.Passes - 1L) * format.Vectors, links, further?.Rounds > 0 ? further.Rounds : null)]);
        }
    }

    public void CountLatency(TimeSpan latency) => _latency.Add(latency);

    /// <summary>Takes vectors that have crossed the links, whether or not their frames will be counted.</summary>
    public void CountFused(long vectors) => _fused += vectors;

    public void CountWire(int cluster, long? up, long? down)
    {
        if (cluster < _links.Length && up is not null)
        {
            var link = _links[cluster];
            _links[cluster] = link with { UpWire = (link.UpWire ?? 0) + up, DownWire = (link.DownWire ?? 0) + down };
        }
    }

    private static LinkTotals[] Add(FramePayload payload, ActiveClusters active, LinkTotals[] links)
    {
        foreach (var (place, cluster) in active.Clusters.Index())
        {
            links[cluster] = links[cluster] with
            {
                UpPayload = links[cluster].UpPayload + payload.Up[place],
                DownPayload = links[cluster].DownPayload + payload.Down[place],
            };
        }

        return links;
    }
}
