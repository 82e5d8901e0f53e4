using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Link;

namespace DbpCluster.Nodes.Fusion;

/// <summary>One attempt at a point, with one set of nodes: it orders slices, has them fused, and counts frames in order.</summary>
/// <remarks>
/// When the set changes, fusion drops the pipeline and makes a new one from the first frame not counted. Frames are a
/// function of their number, so nothing in flight has to be saved.
/// </remarks>
internal sealed class FramePipeline
{
    private readonly PointTally _tally;
    private readonly int _attempt;
    private readonly int[] _clusters;
    private readonly Dictionary<Node, int> _places;
    private readonly HashSet<Node> _unready;
    private readonly Action<Func<object>> _work;
    private readonly FusionStage _stage;
    private readonly Credit _credit;
    private readonly Dictionary<long, SliceInFlight> _slices = [];
    private readonly Queue<FrameInFlight> _frames = new();
    private FrameInFlight? _ordering;
    private long _nextOrder;
    private long _fused;

    /// <param name="tally">The point.</param>
    /// <param name="attempt">A number above every earlier attempt's.</param>
    /// <param name="nodes">The nodes, by cluster.</param>
    /// <param name="threads">Fusion's worker threads.</param>
    /// <param name="work">Runs a job on a worker. Its result must come back through <see cref="Finished"/>.</param>
    public FramePipeline(PointTally tally, int attempt, Node[] nodes, int threads, Action<Func<object>> work)
    {
        (_tally, _attempt, Nodes, _work, _nextOrder) = (tally, attempt, nodes, work, (long)attempt << 40);
        _clusters = [.. nodes.Select(node => node.Cluster.GetValueOrDefault())];
        _places = nodes.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        _unready = [.. nodes];
        _stage = new FusionStage(Point, _clusters);
        _credit = new Credit(Point, Math.Max(threads, nodes.Max(node => node.Status?.Threads ?? 1)));
        for (var i = 0; i < nodes.Length; i++)
        {
            nodes[i].Start(Point, _clusters[i], attempt);
        }
    }

    public Node[] Nodes { get; }

    /// <summary>Whether the stop rule is met and the slices in flight have drained.</summary>
    public bool IsDone => _tally.Stop is not null && _slices.Count == 0;

    private Point Point => _tally.Point;

    private bool IsDegraded => Nodes.Length < Point.Clusters.Count;

    [MemberNotNullWhen(true, nameof(_ordering))]
    private bool IsWithinFrame => _ordering?.Ordered < Point.Plan.Slices.Count;

    /// <summary>Returns true for the last node to get ready. Then <see cref="Order"/> starts the work.</summary>
    public bool Ready(Node node, PointReady ready) => ready.Attempt == _attempt && _unready.Remove(node) && _unready.Count == 0;

    /// <summary>Orders slices while there is credit.</summary>
    public void Order()
    {
        var (perFrame, burst) = (Point.Plan.Slices.Count, _credit.BurstAfter(_fused));
        var credit = _credit.Bursts * burst;
        while (_tally.Stop is null && _slices.Count + burst <= credit && (IsWithinFrame || _frames.Count <= (credit / perFrame) + 1))
        {
            if (NextSlice() is not { } first)
            {
                return;
            }

            var count = 1;
            while (count < burst && NextSlice() is not null)
            {
                count++;
            }

            foreach (var node in Nodes)
            {
                node.Link.Send(new DetectSlices(first.Order, first.Frame.Number, first.Slice, count));
            }
        }
    }

    /// <summary>Takes a cluster's message. One for an earlier attempt is dropped.</summary>
    public void Accept(Node node, SlicePayload payload, byte[] body)
    {
        if (!_slices.TryGetValue(payload.Order, out var slice) || !_places.TryGetValue(node, out var place))
        {
            return;
        }

        (slice.Payloads[place], slice.Up[place], slice.Clipped) = (body, slice.Up[place] + body.Length, slice.Clipped + payload.Clipped);
        if (++slice.Arrived == Nodes.Length)
        {
            byte[][] payloads = slice.Payloads;
            (slice.Payloads, slice.Arrived) = (new byte[Nodes.Length][], 0);
            _work(() => new Fused(this, slice, slice.Job.Step(payloads)));
        }
    }

    /// <summary>Takes a worker's result. One for an earlier attempt is dropped.</summary>
    public void Finished(object result)
    {
        switch (result)
        {
            case Fused { Down: { } down, Slice: var slice } fused when fused.Owner == this:
                (slice.Down, slice.Clipped) = (slice.Down + down.Bytes.Length, slice.Clipped + ((long)down.Clipped * Nodes.Length));
                foreach (var node in Nodes)
                {
                    node.Link.Send(new SlicePayload(slice.Order, down.Clipped), down.Bytes);
                }

                break;
            case Fused fused when fused.Owner == this:
                Close(fused.Slice);
                Order();
                break;
            case Scored scored when scored.Owner == this:
                scored.Frame.Score = scored.Score;
                while (_tally.Stop is null && _frames.TryPeek(out var first) && first.Score is { } score)
                {
                    _frames.Dequeue();
                    _tally.CountFrame(score, IsDegraded);
                }

                Order();
                break;
        }
    }

    // Null after the point's last frame.
    private SliceInFlight? NextSlice()
    {
        if (!IsWithinFrame)
        {
            var number = _tally.Counts.Frames + _frames.Count;
            if (number >= Point.Scenario.Stop.MaxFrames)
            {
                return null;
            }

            _frames.Enqueue(_ordering = new FrameInFlight(number, _stage.NewFrame()));
        }

        var (order, slice) = (_nextOrder++, _ordering.Ordered++);
        return _slices[order] = new SliceInFlight(order, _ordering, slice, _stage.Begin(_ordering.Beliefs, slice), Nodes.Length);
    }

    private void Close(SliceInFlight slice)
    {
        _slices.Remove(slice.Order);
        _fused++;
        var (frame, vectors) = (slice.Frame, Point.Plan.Slices[slice.Slice].Vectors);
        _tally.CountSlice(vectors, slice.Clipped, _clusters, slice.Up, slice.Down);
        foreach (var node in Nodes)
        {
            node.CountVectors(vectors, IsDegraded);
        }

        if (++frame.Fused == Point.Plan.Slices.Count && _tally.Stop is null)
        {
            _tally.CountLatency(Stopwatch.GetElapsedTime(frame.OrderedAt));
            _work(() => new Scored(this, frame, _stage.Score(frame.Number, frame.Beliefs)));
        }
    }

    private sealed record Fused(FramePipeline Owner, SliceInFlight Slice, Payload? Down);

    private sealed record Scored(FramePipeline Owner, FrameInFlight Frame, FrameScore Score);

    private sealed record FrameInFlight(long Number, FrameBeliefs Beliefs)
    {
        public long OrderedAt { get; } = Stopwatch.GetTimestamp();

        public int Ordered { get; set; }

        public int Fused { get; set; }

        public FrameScore? Score { get; set; }
    }

    private sealed record SliceInFlight(long Order, FrameInFlight Frame, int Slice, FusionStage.Job Job, int Clusters)
    {
        public byte[][] Payloads { get; set; } = new byte[Clusters][];

        public int Arrived { get; set; }

        public long[] Up { get; } = new long[Clusters];

        public long Down { get; set; }

        public long Clipped { get; set; }
    }
}
