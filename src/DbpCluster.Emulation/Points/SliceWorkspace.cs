using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Points;

/// <summary>Takes one slice at a time through a node's signal chain, from bytes that come to bytes that go.</summary>
internal sealed class SliceWorkspace
{
    private readonly Exchange _exchange;
    private readonly Queue<Arrival> _arrived = new();
    private readonly List<Payload> _sent = [];

    // The exchange, and in a downlink the air, whose values are not rounded.
    private readonly Ports[] _stages;
    private int _stage;

    /// <param name="active">The clusters that take part.</param>
    /// <param name="node">A cluster's place among them, or fusion's number.</param>
    /// <param name="vectors">The slice's size.</param>
    public SliceWorkspace(ActiveClusters active, int node, int vectors)
    {
        var (point, layout) = (active.Point, active.Point.LayoutOf(vectors));
        _exchange = point.Exchange;
        Chain = node == Topology.Fusion
            ? point.Chain.AtFusion(active.Topology, layout)
            : point.Chain.AtCluster(active.Topology, node, layout);
        var exchange = new Ports(this, Chain.Exchange, new(point.Format, layout));
        _stages = Chain.Air is null ? [exchange] : [exchange, new(this, Chain.Air, MessageCodec.Exact(layout))];
    }

    public NodeChain Chain { get; }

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

        var isDone = _stage == _stages.Length;
        _stage = isDone ? 0 : _stage;
        return ([.. _sent], isDone);
    }

    /// <summary>Ends a slice of an open-ended exchange from outside.</summary>
    public void End()
    {
        Chain.Exchange.End();
        _arrived.Clear();
        _stage = 0;
    }

    /// <summary>Runs a slice with zeros from every link, so that its code is compiled. A plug-in is only started.</summary>
    public void WarmUp()
    {
        _exchange.Prepare();
        Chain.Begin(default);
        foreach (var stage in _exchange.IsOpenEnded ? [] : _stages)
        {
            stage.Executor.Advance(stage with { HearsZeros = true });
        }
    }

    private sealed record Ports(SliceWorkspace Owner, Executor Executor, MessageCodec Codec) : IPorts
    {
        public bool HearsZeros { get; init; }

        public bool HaveCome(int step, Phase phase, Edge[] links) => HearsZeros || Owner._arrived.Count >= links.Length;

        public MessageArray[] Receive(Phase phase, Edge link)
        {
            var fields = phase.Fields(link.View);
            return Codec.Unpack(HearsZeros ? new(new(new byte[fields.Sum(Codec.SizeOf)])) : Owner._arrived.Dequeue(), fields);
        }

        public void Send(int step, Phase phase, MessageArray[] message) => Owner._sent.AddRange(
            phase.Kind == PhaseKind.Scatter ? [.. message.Select(array => Codec.Encode([array]))] : [Codec.Encode(message)]);
    }
}
