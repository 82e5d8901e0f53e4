using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Stages;

/// <summary>A node's executor with a number format on its links: bytes come in, and bytes go out.</summary>
internal sealed class PayloadPorts(Executor executor, NumberFormat format, LaneLayout layout) : IPorts
{
    private readonly MessageCodec _ofLinks = new(format, layout);
    private readonly MessageCodec _ofAir = MessageCodec.Exact(layout);
    private readonly Queue<Arrival> _waiting = new();
    private Payload[] _sent = [];

    /// <summary>Goes on with the payloads that the node waits for, in the order of its phases and their inputs.</summary>
    /// <returns>What it sends, which in a scatter is a payload for each cluster, and whether the slice is done.</returns>
    public (Payload[] Sent, bool IsDone) Advance(IEnumerable<Arrival> payloads)
    {
        foreach (var payload in payloads)
        {
            _waiting.Enqueue(payload);
        }

        var isDone = executor.Advance(this);
        (var sent, _sent) = (_sent, []);
        return (sent, isDone);
    }

    public void End() => executor.End();

    /// <summary>Goes through all phases of a slice with zeros from every link, and drops what it would send.</summary>
    public void Rehearse() => executor.Advance(new Silence(this));

    bool IPorts.HaveCome(Phase phase, Edge[] links) => _waiting.Count >= links.Length;

    MessageArray[] IPorts.Receive(Phase phase, Edge link) =>
        CodecOf(phase).Unpack(_waiting.Dequeue(), phase.Fields(link.Antennas));

    void IPorts.Send(Phase phase, MessageArray[] message) => _sent = Encode(phase, message);

    private MessageCodec CodecOf(Phase phase) => phase.IsAir ? _ofAir : _ofLinks;

    private Payload[] Encode(Phase phase, MessageArray[] message) => phase.Kind == PhaseKind.Scatter
        ? Array.ConvertAll(message, array => _ofLinks.Encode([array]))
        : [CodecOf(phase).Encode(message)];

    private sealed class Silence(PayloadPorts ports) : IPorts
    {
        public bool HaveCome(Phase phase, Edge[] links) => true;

        public MessageArray[] Receive(Phase phase, Edge link)
        {
            var (fields, codec) = (phase.Fields(link.Antennas), ports.CodecOf(phase));
            return codec.Unpack(new Arrival(new(new byte[fields.Sum(codec.SizeOf)])), fields);
        }

        public void Send(Phase phase, MessageArray[] message) => ports.Encode(phase, message);
    }
}
