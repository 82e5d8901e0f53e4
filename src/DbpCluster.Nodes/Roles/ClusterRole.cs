using System.Buffers;
using System.Runtime.InteropServices;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Points;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Roles;

/// <summary>
/// An antenna cluster's role in one attempt: it takes each slice through its signal chain, and sends the result up.
/// </summary>
/// <remarks>
/// A relay also forwards orders, broadcasts and other clusters' own messages as they come, and waits for what it must add.
/// </remarks>
/// <param name="active">The clusters.</param>
/// <param name="place">Its own place among them.</param>
/// <param name="parent">The way to fusion at a step.</param>
/// <param name="children">The ways to its children.</param>
/// <param name="work">Runs the arithmetic.</param>
/// <param name="mostAtOnce">The most jobs that it hands over at once.</param>
internal sealed class ClusterRole(
    ActiveClusters active, int place, Func<int, Link> parent, Children children, Work work, int mostAtOnce)
{
    private readonly ClusterProcessor _processor = new(active, place);
    private readonly Dictionary<long, SliceInFlight> _slices = [];
    private readonly Queue<(Func<Action> Job, int? Worker)> _heldBack = new();
    private int _withWorkers;

    public void FromParent(IChunkedMessage chunked, ReadOnlySequence<byte> body)
    {
        var answer = chunked as SlicePayload;
        if (answer?.Origin != place)
        {
            var job = answer?.Origin == Topology.Fusion && children.Count > 0 ? _slices[answer.Order].Job : null;
            children.SendDown(
                chunked, body, job?.Served is { } served ? link => served.PartFor(link, job.Steps[answer!.Step], body) : null);
        }

        if (answer?.Origin == place || answer?.Origin == Topology.Fusion)
        {
            Take(_slices[answer.Order], 0, new(body, answer.Manifest));
        }
        else if (answer is null)
        {
            foreach (var order in MemoryMarshal.Cast<byte, long>(body.ToArray()))
            {
                _slices.Remove(order, out var ended);
                ended?.Job.End();
            }

            Start((DetectSlices)chunked);
        }
    }

    public void FromChild(int child, SlicePayload payload, ReadOnlySequence<byte> body)
    {
        // A slice waits for each message that it must add. So if it is over, this is one to forward.
        if (!_slices.TryGetValue(payload.Order, out var slice) || slice.Job.Steps[payload.Step].IsForwarded)
        {
            parent(payload.Step).Send(payload, body);

            // A plug-in's child that has transmitted sends its air in place of the message that the slice waits for.
            if (slice?.Job.Steps is { } steps && steps.IsAir(payload.Step) && !steps[slice.Step].IsForwarded
                && active.Topology.Edges[payload.Origin].Parent == place)
            {
                TakeFrom(child, slice, new() { IsNothing = true });
            }

            return;
        }

        slice.Clipped += payload.Clipped;
        slice.Heard.Add((payload, (int)body.Length));
        TakeFrom(child, slice, new(body, payload.Manifest));
    }

    /// <summary>What it takes to free the slices that are still open.</summary>
    public IEnumerable<Action> Endings() => _slices.Values.Select(slice => (Action)slice.Job.End);

    private void Start(DetectSlices burst)
    {
        _processor.Kept?.ForgetBefore(burst.OldestOpenFrame);
        var slices = new SliceInFlight[burst.Count];
        for (var i = 0; i < burst.Count; i++)
        {
            var job = _processor.Begin(burst.Frame, burst.Slice + i, burst.IsFurtherPass);
            slices[i] = _slices[burst.Order + i] = new(burst.Order + i, job);
            Await(slices[i], job.FirstStep + (job.Steps[job.FirstStep].IsTowardsFusion ? 0 : 1));
        }

        if (slices[0].Missing == 0)
        {
            Step(slices);
        }
    }

    /// <summary>
    /// Before it sends at a step, a slice needs fusion's answer in the one before, and what its children send.
    /// </summary>
    private void Await(SliceInFlight slice, int step)
    {
        var inputs = (step > slice.Job.FirstStep ? 1 : 0) + (slice.Job.Steps[step].IsForwarded ? 0 : children.Count);
        (slice.Step, slice.Inputs, slice.Missing, slice.Clipped) = (step, new Arrival[inputs], inputs, 0);
    }

    private void TakeFrom(int child, SliceInFlight slice, Arrival payload) =>
        Take(slice, slice.Inputs.Length - children.Count + child, payload);

    private void Take(SliceInFlight slice, int input, Arrival payload)
    {
        slice.Inputs[input] = payload;
        if (--slice.Missing == 0)
        {
            Step(slice);
        }
    }

    private void Step(params SliceInFlight[] slices)
    {
        Action Work()
        {
            slices[0].Worker = active.Point.Exchange.IsOpenEnded ? Workers.Current : null;
            var messages = Array.ConvertAll(slices, slice => slice.Job.Step(slice.Inputs));
            return () => SendUp(slices, messages);
        }

        _heldBack.Enqueue((Work, slices[0].Worker));
        FeedWorkers();
    }

    private void SendUp(SliceInFlight[] slices, Payload[] messages)
    {
        _withWorkers--;
        FeedWorkers();
        foreach (var (slice, message) in slices.Zip(messages))
        {
            var step = slice.Job is { IsDone: true, Steps.Air: not null } ? slice.Job.Steps.AirStep : slice.Step;
            parent(step).Send(
                new SlicePayload(slice.Order, (short)step, (short)place, slice.Clipped + message.Clipped, message.Manifest)
                { Sizes = SizesBehind(message, slice.Heard) },
                message.Bytes);
            slice.Heard.Clear();
            if (slice.Job.IsDone)
            {
                _slices.Remove(slice.Order);
            }
            else
            {
                Await(slice, slice.Step + 2);
            }
        }
    }

    /// <inheritdoc cref="SlicePayload.Sizes"/>
    private int[]? SizesBehind(Payload own, List<(SlicePayload Head, int Size)> heard)
    {
        if (own.Manifest is null || heard.TrueForAll(one => one.Head.Sizes is null && one.Size == own.Bytes.Length))
        {
            return null;
        }

        var sizes = LinkBytes.SizesBehind(active.Topology, heard);
        sizes[place] = own.Bytes.Length;
        return sizes;
    }

    private void FeedWorkers()
    {
        for (; _withWorkers < mostAtOnce && _heldBack.TryDequeue(out var next); _withWorkers++)
        {
            work(next.Job, next.Worker);
        }
    }

    private sealed record SliceInFlight(long Order, ClusterProcessor.Job Job)
    {
        /// <summary>The next step at which it sends.</summary>
        public int Step { get; set; }

        public Arrival[] Inputs { get; set; } = [];

        public int Missing { get; set; }

        /// <summary>The children's messages that go into the next one.</summary>
        public List<(SlicePayload Head, int Size)> Heard { get; } = [];

        public int? Worker { get; set; }

        public long Clipped { get; set; }
    }
}
