using System.Diagnostics;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes.Coordinator;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Link;

namespace DbpCluster.Nodes.Fusion;

/// <summary>What fusion reports.</summary>
internal interface IFusionListener
{
    /// <param name="vectors">The slice's.</param>
    /// <param name="clipped">Values that the format could not hold.</param>
    /// <param name="up">The payload towards fusion, on the link of each node of the placement.</param>
    /// <param name="down">The payload from fusion, on each of them.</param>
    /// <param name="latency">For a frame's last slice, the time since its first was ordered.</param>
    void SliceFused(int vectors, long clipped, long[] up, long down, TimeSpan? latency);

    /// <summary>Frames may come in any order.</summary>
    void FrameScored(long frame, FrameScore score);
}

/// <summary>
/// Fusion's role: it has its clusters detect the slices that it is given, fuses them, and decodes each whole frame.
/// </summary>
/// <remarks>It knows nothing of the stop rule, of how much may be in flight, or of nodes that come and go.</remarks>
/// <param name="point">What is emulated.</param>
/// <param name="placement">Its clusters' nodes.</param>
/// <param name="listener">Hears what is done.</param>
/// <param name="work">Runs a job on a worker thread. The result must come back through <see cref="Finished"/>.</param>
internal sealed class FusionRole(Point point, Placement placement, IFusionListener listener, Action<Func<object>> work)
{
    private readonly FusionStage _stage = new(point, placement.Clusters);
    private readonly Dictionary<long, SliceInFlight> _slices = [];
    private FrameInFlight? _latest;

    public int SlicesInFlight => _slices.Count;

    /// <summary>Once set, frames that become whole are no longer decoded.</summary>
    public bool IsDraining { get; set; }

    /// <summary>Starts these slices. A frame's slices are given one after the other, from its first.</summary>
    public void Start(DetectSlices burst)
    {
        for (var i = 0; i < burst.Count; i++)
        {
            var (frames, slice) = Math.DivRem(burst.Slice + i, point.Plan.Slices.Count);
            var frame = _latest = slice == 0 ? new FrameInFlight(burst.Frame + frames, _stage.NewFrame()) : _latest!;
            _slices[burst.Order + i] =
                new SliceInFlight(burst.Order + i, frame, slice, _stage.Begin(frame.Beliefs, slice), placement.Nodes.Count);
        }

        foreach (var node in placement.Nodes)
        {
            node.Link.Send(burst);
        }
    }

    /// <summary>Takes a cluster's message. One for an earlier attempt is dropped.</summary>
    public void Accept(Node node, SlicePayload payload, byte[] body)
    {
        if (!_slices.TryGetValue(payload.Order, out var slice) || placement.PlaceOf(node) is not { } place)
        {
            return;
        }

        slice.Payloads[place] = body;
        slice.Up[place] += body.Length;
        slice.Clipped += payload.Clipped;
        if (++slice.Arrived == slice.Payloads.Length)
        {
            var payloads = slice.Payloads;
            (slice.Payloads, slice.Arrived) = (new byte[payloads.Length][], 0);
            work(() => new Fused(this, slice, slice.Job.Step(payloads)));
        }
    }

    /// <summary>Takes a worker's result. One for an earlier attempt is dropped.</summary>
    public void Finished(object result)
    {
        switch (result)
        {
            case Fused { Down: { } down, Slice: var slice } fused when fused.Owner == this:
                slice.Down += down.Bytes.Length;
                slice.Clipped += (long)down.Clipped * placement.Nodes.Count;
                foreach (var node in placement.Nodes)
                {
                    node.Link.Send(new SlicePayload(slice.Order, down.Clipped), down.Bytes);
                }

                break;
            case Fused fused when fused.Owner == this:
                Close(fused.Slice);
                break;
            case Scored scored when scored.Owner == this:
                listener.FrameScored(scored.Frame, scored.Score);
                break;
        }
    }

    private void Close(SliceInFlight slice)
    {
        _slices.Remove(slice.Order);
        var frame = slice.Frame;
        var decodes = ++frame.Fused == point.Plan.Slices.Count && !IsDraining;
        if (decodes)
        {
            work(() => new Scored(this, frame.Number, _stage.Score(frame.Number, frame.Beliefs)));
        }

        listener.SliceFused(
            point.Plan.Slices[slice.Slice].Vectors, slice.Clipped, slice.Up, slice.Down,
            decodes ? Stopwatch.GetElapsedTime(frame.OrderedAt) : null);
    }

    private sealed record Fused(FusionRole Owner, SliceInFlight Slice, Payload? Down);

    private sealed record Scored(FusionRole Owner, long Frame, FrameScore Score);

    private sealed record FrameInFlight(long Number, FrameBeliefs Beliefs)
    {
        public long OrderedAt { get; } = Stopwatch.GetTimestamp();

        public int Fused { get; set; }
    }

    private sealed record SliceInFlight(long Order, FrameInFlight Frame, int Slice, FusionStage.Job Job, int Links)
    {
        public byte[][] Payloads { get; set; } = new byte[Links][];

        public int Arrived { get; set; }

        public long[] Up { get; } = new long[Links];

        public long Down { get; set; }

        public long Clipped { get; set; }
    }
}
