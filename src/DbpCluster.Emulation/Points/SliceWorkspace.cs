using System.Buffers;
using System.Runtime.InteropServices;
using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Scoring;

namespace DbpCluster.Emulation.Points;

/// <summary>Takes one slice at a time through a node's signal chain, from bytes that come to bytes that go.</summary>
internal sealed class SliceWorkspace
{
    private readonly ActiveClusters _active;
    private readonly int _node;
    private readonly int _vectors;
    private readonly Queue<Arrival> _arrived = new();
    private readonly List<Payload> _sent = [];

    // A frame's preamble, the exchange, and a downlink's air, as far as there are those. Only the exchange's values are rounded.
    private readonly Ports[] _stages;
    private int _stage;
    private ServedMessages? _served;
    private LaneArray[]? _moments;

    /// <param name="active">The clusters that take part.</param>
    /// <param name="chain">That of the first pass, or of a further one.</param>
    /// <param name="node">A cluster's place among them, or fusion's number.</param>
    /// <param name="vectors">The slice's size.</param>
    public SliceWorkspace(ActiveClusters active, SignalChain chain, int node, int vectors)
    {
        var (point, layout) = (active.Point, active.Point.LayoutOf(vectors));
        (_active, _node, _vectors) = (active, node, vectors);
        Chain = node == Topology.Fusion
            ? chain.AtFusion(active.Topology, layout, active.Frames)
            : chain.AtCluster(active.Topology, node, layout, active.Frames);
        (Executor? Executor, MessageCodec? Codec)[] stages =
            [(Chain.Preamble, null), (Chain.Exchange, point.CreateCodec(layout)), (Chain.Air, MessageCodec.Exact(layout))];
        _stages = [.. stages.Where(one => one.Executor is not null).Select(one => new Ports(this, one.Executor!, one.Codec))];
    }

    public NodeChain Chain { get; }

    /// <param name="place">Where the slice lies.</param>
    /// <param name="feedback">At fusion in a further pass, what the decoder has learnt.</param>
    /// <param name="kept">At a cluster, what spares it receiving the slice again.</param>
    public void Begin(BatchPlace place, FrameFeedback? feedback = null, KeptObservations? kept = null)
    {
        (_stage, _served) =
            (Chain.Preamble is not null && place.FirstVector > 0 ? 1 : 0, _active.MessagesOf(place.Frame, _vectors));
        if (kept?.TryRestore(place, Chain.Observation!) != true)
        {
            Chain.Begin(place);
            kept?.Keep(Chain.Observation!);
        }

        feedback?.Read(
            _active.Point.Grid.Elements.AsSpan(place.FirstVector, _vectors),
            _moments ??= FeedbackExchange.NewMoments(Chain.Site!.Layout, _active.Point.Scenario.StreamCount));
        Chain.Site?.Feedback = feedback is null ? null : _moments;
    }

    /// <summary>Goes on with the payloads that the node waits for, in the order of its phases and their inputs.</summary>
    /// <returns>What it sends, which in a scatter is a payload for each cluster, and whether the slice is done.</returns>
    public (Payload[] Sent, bool IsDone) Advance(IEnumerable<Arrival> payloads)
    {
        foreach (var payload in payloads)
        {
            _arrived.Enqueue(payload);
        }

        _sent.Clear();
        while (_stage < _stages.Length && _stages[_stage].Executor.Advance(_stages[_stage]))
        {
            _stage++;
        }

        return ([.. _sent], _stage == _stages.Length);
    }

    /// <summary>Ends an open-ended exchange from outside. In a downlink, the slice goes on with the air.</summary>
    public void End()
    {
        Chain.Exchange.End();
        _stage = _stages.Length - 1;
        _arrived.Clear();
    }

    /// <summary>Runs a slice with zeros from every link, so that its code is compiled.</summary>
    /// <remarks>Zeros would not do for a plug-in, which is only started, or for a preamble.</remarks>
    public void WarmUp(FrameFeedback? feedback = null)
    {
        var exchange = _active.Point.Exchange;
        exchange.Prepare();
        Begin(default, feedback);
        foreach (var stage in exchange is { IsOpenEnded: false, Preamble: null } ? _stages : [])
        {
            stage.Executor.Advance(stage with { HearsZeros = true });
        }
    }

    /// <summary>Without a codec, its messages are <see cref="FrameValues"/>.</summary>
    private sealed record Ports(SliceWorkspace Owner, Executor Executor, MessageCodec? Codec) : IPorts
    {
        public bool HearsZeros { get; init; }

        public bool HaveCome(int step, Phase phase, Edge[] links) => HearsZeros || Owner._arrived.Count >= links.Length;

        public MessageArray[]? Receive(Phase phase, Edge link)
        {
            var arrival = HearsZeros ? default : Owner._arrived.Dequeue();
            if (Codec is null)
            {
                return [new FrameValues(MemoryMarshal.Cast<byte, float>(arrival.Bytes.ToArray()).ToArray())];
            }

            var (fields, streams) = (phase.Fields(link.View), Owner._served?.At(link.Cluster, phase));
            return arrival.IsNothing
                ? null
                : Codec.Unpack(HearsZeros ? new(new(new byte[Codec.SizeOf(fields, streams)])) : arrival, fields, streams);
        }

        public void Send(int step, Phase phase, MessageArray[] message) => Owner._sent.AddRange(
            phase.Kind == PhaseKind.Scatter ? [.. message.Select(array => Encode([array], phase))] : [Encode(message, phase)]);

        private Payload Encode(MessageArray[] message, Phase phase) =>
            Codec?.Encode(message, Owner._served?.At(Owner._node, phase))
            ?? new(MemoryMarshal.AsBytes(((FrameValues)message[0]).Values.AsSpan()).ToArray(), Clipped: 0);
    }
}
