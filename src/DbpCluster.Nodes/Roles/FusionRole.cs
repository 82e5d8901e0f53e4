using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Points;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Roles;

/// <summary>
/// Fusion's role: it has its clusters work on the frames that it is given, fuses their slices, and decodes them.
/// </summary>
/// <remarks>It knows nothing of the stop rule, of other replicas, or of nodes that come and go.</remarks>
/// <param name="active">Its clusters.</param>
/// <param name="children">The ways to its children.</param>
/// <param name="threads">The worker threads to keep busy on a node.</param>
/// <param name="work">Runs the arithmetic.</param>
/// <param name="report">Tells the coordinator.</param>
internal sealed class FusionRole(ActiveClusters active, Children children, int threads, Work work, Action<FusionReport> report)
{
    private readonly Point _point = active.Point;
    private readonly FusionProcessor _processor = new(active);
    private readonly SliceFeed _feed = new(active.Point, threads);
    private readonly ProgressReporter _reporter = new();
    private readonly Dictionary<long, SliceInFlight> _slices = [];

    // Only fusion knows when an open-ended exchange is over. The clusters learn it with the next order.
    private readonly List<long> _ended = [];
    private readonly Dictionary<long, FrameInFlight> _frames = [];
    private bool _isDraining;

    // With feedback, the open frames still get their passes. Otherwise the wire bytes per vector would come out too low.
    private bool IsHalted => _isDraining && !_point.Receiver.SendsFeedback;

    private bool IsDrained => _isDraining && (IsHalted ? _slices.Count : _frames.Count) == 0;

    /// <summary>Also says how many frames it wants.</summary>
    public void Report() => report(_reporter.Take(_feed.FramesWanted, IsDrained));

    public void Take(Lease lease)
    {
        _reporter.Start();
        _feed.Add(lease);
        Order();
    }

    /// <summary>Begins no further frame, and reports none.</summary>
    public void Drain()
    {
        _isDraining = true;
        _feed.DropUnbegun();
        GoOn();
    }

    public void Accept(int child, SlicePayload payload, ReadOnlySequence<byte> body)
    {
        var slice = _slices[payload.Order];
        var phase = slice.Job.Steps[payload.Step];
        if (slice.Arrived > 0 && payload.Step != slice.Step)
        {
            work(() =>
                throw new PluginFailedException($"{_point.Receiver.Detector.Name}: {PluginFailedException.NotAllTransmit}"));
            return;
        }

        var isPassedOn = _point.Exchange.IsOpenEnded && !phase.IsForwarded;
        if (isPassedOn)
        {
            slice.Frame.Bytes.Add(payload, (int)body.Length);
        }

        slice.Step = payload.Step;
        var payloads = slice.Payloads ??= new Arrival[phase.IsForwarded ? active.Clusters.Count : children.Count];
        payloads[phase.IsForwarded ? payload.Origin : child] = new(body, payload.Manifest);
        slice.Frame.Bytes.Clipped += payload.Clipped;
        if (++slice.Arrived == payloads.Length)
        {
            (slice.Payloads, slice.Arrived, slice.Rounds) = (null, 0, slice.Rounds + 1);
            if (!isPassedOn && !slice.Job.Steps.IsAir(payload.Step))
            {
                slice.Frame.Bytes.Add(phase, message => payloads[message].Bytes.Length, slice.Job.Served);
            }

            Fuse(slice, payloads, payload.Step + 1);
        }
    }

    /// <inheritdoc cref="FusionProcessor.Release"/>
    public void Release() => _processor.Release();

    /// <summary>What it takes to free the slices that are still open.</summary>
    public IEnumerable<Action> Endings() => _slices.Values.Select(slice => (Action)slice.Job.End);

    private void Order()
    {
        while (!IsHalted && _feed.Next(_slices.Count, _frames.Count) is { } burst)
        {
            for (var i = 0; i < burst.Count; i++)
            {
                var (frames, slice) = Math.DivRem(burst.Slice + i, _point.Plan.Slices.Count);
                var number = burst.Frame + frames;
                var frame = _frames.GetValueOrDefault(number)
                    ?? (_frames[number] = new(_processor.NewFrame(number), [new(active.Topology)]));
                _slices[burst.Order + i] = new SliceInFlight(burst.Order + i, frame, slice, _processor.Begin(frame.State, slice));
            }

            var ended = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_ended)).ToArray();
            _ended.Clear();
            children.SendDown(burst with { OldestOpenFrame = _frames.Keys.Min() }, new(ended));
            for (var i = 0; i < burst.Count && !_slices[burst.Order].Job.Steps[0].IsTowardsFusion; i++)
            {
                Fuse(_slices[burst.Order + i], [], nextStep: 0);
            }
        }
    }

    /// <summary>Works on a slice, and then answers at that step, or closes the slice.</summary>
    private void Fuse(SliceInFlight slice, Arrival[] payloads, int nextStep) => work(
        () =>
        {
            slice.Worker = _point.Exchange.IsOpenEnded ? Workers.Current : null;
            var (down, bytes) =
                (slice.Job.Step(payloads, slice.Job.Steps.IsAir(slice.Step)), payloads.Sum(payload => payload.Bytes.Length));
            Array.Clear(payloads);
            Heap.Freed(bytes);
            return down is [] ? () => Close(slice) : () => Answer(slice, nextStep, down);
        },
        slice.Worker);

    private void Answer(SliceInFlight slice, int step, Payload[] down)
    {
        var (phase, served) = (slice.Job.Steps[step], slice.Job.Served);
        slice.Frame.Bytes.Add(phase, message => down[message].Bytes.Length, served);
        foreach (var (place, payload) in down.Index())
        {
            slice.Frame.Bytes.Clipped += (long)payload.Clipped * (phase.IsForwarded ? 1 : active.Clusters.Count);
            var origin = (short)(phase.IsForwarded ? place : Topology.Fusion);
            children.SendDown(
                new SlicePayload(slice.Order, (short)step, origin, payload.Clipped, payload.Manifest), new(payload.Bytes),
                served is null ? null : link => served.PartFor(link, phase, new(payload.Bytes)));
        }
    }

    // Payload goes with its frame's score, so that a point has that of its counted frames alone, whatever the timing.
    private void Close(SliceInFlight slice)
    {
        _slices.Remove(slice.Order);
        _feed.Fused(slice.Order);
        if (_point.Exchange.IsOpenEnded)
        {
            _ended.Add(slice.Order);
            slice.Frame.Bytes.Rounds = Math.Max(slice.Frame.Bytes.Rounds, slice.Rounds);
        }

        var frame = slice.Frame;
        _reporter.AddSlice(frame.Fused < _point.Plan.Slices.Count ? _point.Plan.Slices[slice.Slice].Vectors : 0);
        if (++frame.Fused % _point.Plan.Slices.Count == 0 && !IsHalted)
        {
            var latency = Stopwatch.GetElapsedTime(frame.OrderedAt);
            FramePayload[] payloads =
                [.. frame.Passes.Select(one => new FramePayload(one.Up, one.Down, one.Clipped, one.Rounds))];
            work(() =>
            {
                var score = _processor.Decode(frame.State);
                return score is null ? () => Repeat(frame) : () => Count(new(frame.Number, score, payloads, latency));
            });
        }

        GoOn();
    }

    private void Repeat(FrameInFlight frame)
    {
        if (frame.Passes.Count == 1)
        {
            frame.Passes.Add(new(active.Topology));
        }

        _feed.Repeat(frame.Number);
        Order();
    }

    private void Count(ScoredFrame frame)
    {
        _frames.Remove(frame.Frame);
        if (!_isDraining)
        {
            _reporter.AddFrame(frame);
        }

        if (!IsHalted)
        {
            GoOn();
        }
    }

    private void GoOn()
    {
        Order();
        if (_reporter.IsDue(_feed.IsEmpty) || IsDrained)
        {
            Report();
        }
    }

    /// <remarks>Its first pass has bytes of its own, and all further ones share theirs.</remarks>
    private sealed record FrameInFlight(FrameAtFusion State, List<LinkBytes> Passes)
    {
        public LinkBytes Bytes => Passes[^1];

        public long Number { get; } = State.Number;

        public long OrderedAt { get; } = Stopwatch.GetTimestamp();

        /// <summary>Its slices that are fused, over all passes.</summary>
        public int Fused { get; set; }
    }

    private sealed record SliceInFlight(long Order, FrameInFlight Frame, int Slice, FusionProcessor.Job Job)
    {
        public Arrival[]? Payloads { get; set; }

        /// <summary>The step of the payloads that came last.</summary>
        public int Step { get; set; }

        public int Arrived { get; set; }

        public int Rounds { get; set; }

        public int? Worker { get; set; }
    }
}
