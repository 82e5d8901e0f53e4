using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Link;

namespace DbpCluster.Nodes.Stations;

/// <summary>
/// Fusion's role: it has its clusters detect the frames that it is given, fuses their slices, and decodes them.
/// </summary>
/// <remarks>It knows nothing of the stop rule, of other replicas, or of nodes that come and go.</remarks>
/// <param name="team">Its clusters.</param>
/// <param name="children">The ways to its children.</param>
/// <param name="threads">The worker threads to keep busy on a node.</param>
/// <param name="work">Runs the arithmetic.</param>
/// <param name="report">Tells the coordinator.</param>
internal sealed class FusionRole(Team team, Link[] children, int threads, Work work, Action<FusionReport> report)
{
    private readonly Point _point = team.Point;
    private readonly FusionStage _stage = new(team);
    private readonly SliceFeed _feed = new(team.Point, threads);
    private readonly ReportBook _book = new(team.Topology);
    private readonly Dictionary<long, SliceInFlight> _slices = [];

    // Only fusion knows when an open-ended exchange is over. The clusters learn it with the next order.
    private readonly List<long> _ended = [];
    private FrameInFlight? _latest;
    private int _framesOpen;
    private bool _isDraining;

    /// <summary>Also says how many frames it wants.</summary>
    public void Report() => report(_book.Take(_feed.Appetite, _isDraining && _slices.Count == 0));

    public void Take(Lease lease)
    {
        _book.Start();
        _feed.Add(lease);
        Order();
    }

    /// <summary>Orders no more, and decodes no more.</summary>
    public void Drain()
    {
        _isDraining = true;
        GoOn();
    }

    public void Accept(int child, SlicePayload payload, ReadOnlySequence<byte> body)
    {
        var slice = _slices[payload.Order];
        var isGathered = _point.Exchange.PhaseAt(payload.Phase).Kind == PhaseKind.Gather;
        var payloads = slice.Payloads ??= new Arrival[isGathered ? team.Clusters.Count : children.Length];
        payloads[isGathered ? payload.Origin : child] = new(body, payload.Manifest);
        slice.Clipped += payload.Clipped;
        if (++slice.Arrived < payloads.Length)
        {
            return;
        }

        (slice.Payloads, slice.Arrived, slice.Rounds) = (null, 0, slice.Rounds + 1);
        if (isGathered)
        {
            slice.Gathered = [.. payloads.Select((one, place) => one.Bytes.Length + slice.Gathered.ElementAtOrDefault(place))];
        }
        else
        {
            slice.Up += body.Length;
        }

        work(Fuse, slice.Worker);

        Action Fuse()
        {
            slice.Worker = _point.Exchange.IsOpenEnded ? Workers.Current : null;
            return slice.Job.Step(payloads) is { } down ? () => Answer(slice, payload.Phase + 1, down) : () => Close(slice);
        }
    }

    /// <summary>What it takes to free the slices that are still open.</summary>
    public IEnumerable<Action> Endings() => _slices.Values.Select(slice => (Action)slice.Job.End);

    private void Order()
    {
        while (!_isDraining && _feed.Next(_slices.Count, _framesOpen) is { } burst)
        {
            for (var i = 0; i < burst.Count; i++)
            {
                var (frames, slice) = Math.DivRem(burst.Slice + i, _point.Plan.Slices.Count);
                _framesOpen += slice == 0 ? 1 : 0;
                var frame = _latest = slice == 0 ? new FrameInFlight(burst.Frame + frames, _stage.NewFrame()) : _latest!;
                _slices[burst.Order + i] = new SliceInFlight(burst.Order + i, frame, slice, _stage.Begin(frame.Beliefs, slice));
            }

            var ended = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_ended)).ToArray();
            _ended.Clear();
            Array.ForEach(children, child => child.Send(burst, ended));
        }
    }

    private void Answer(SliceInFlight slice, int phase, Payload down)
    {
        slice.Down += down.Bytes.Length;
        slice.Clipped += (long)down.Clipped * team.Clusters.Count;
        var parcel = new SlicePayload(slice.Order, (short)phase, Topology.Fusion, down.Clipped, down.Manifest);
        Array.ForEach(children, child => child.Send(parcel, down.Bytes));
    }

    // Payload is booked once its slice is fused, so that bytes a vector stay exact through any fault.
    private void Close(SliceInFlight slice)
    {
        _slices.Remove(slice.Order);
        if (_point.Exchange.IsOpenEnded)
        {
            _ended.Add(slice.Order);
            _book.AddRounds(slice.Rounds);
        }

        _book.AddSlice(_point.Plan.Slices[slice.Slice].Vectors, slice.Clipped, slice.Up, slice.Gathered, slice.Down);
        var frame = slice.Frame;
        if (++frame.Fused == _point.Plan.Slices.Count && !_isDraining)
        {
            var latency = Stopwatch.GetElapsedTime(frame.OrderedAt);
            work(() =>
            {
                var scored = new ScoredFrame(frame.Number, _stage.Score(frame.Number, frame.Beliefs), latency);
                return () => Count(scored);
            });
        }

        GoOn();
    }

    private void Count(ScoredFrame frame)
    {
        _framesOpen--;
        if (!_isDraining)
        {
            _book.AddFrame(frame);
            GoOn();
        }
    }

    private void GoOn()
    {
        Order();
        if (_book.IsDue(_feed.IsEmpty) || (_isDraining && _slices.Count == 0))
        {
            Report();
        }
    }

    private sealed record FrameInFlight(long Number, FrameBeliefs Beliefs)
    {
        public long OrderedAt { get; } = Stopwatch.GetTimestamp();

        public int Fused { get; set; }
    }

    private sealed record SliceInFlight(long Order, FrameInFlight Frame, int Slice, FusionStage.Job Job)
    {
        public Arrival[]? Payloads { get; set; }

        public int Arrived { get; set; }

        public int Rounds { get; set; }

        public int? Worker { get; set; }

        public long[] Gathered { get; set; } = [];

        public long Up { get; set; }

        public long Down { get; set; }

        public long Clipped { get; set; }
    }
}
