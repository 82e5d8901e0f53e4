using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Stages;

/// <summary>A node's executor with a number format on its links: bytes come in, and bytes go out.</summary>
internal sealed class PayloadPorts(Executor executor, MessageCodec codec) : IPorts
{
    private readonly Queue<Arrival> _waiting = new();
    private Payload? _sent;

    /// <summary>Goes on with the payloads that the node waits for, in the order of its phases and their inputs.</summary>
    /// <returns>What it sends, if anything, and whether the slice is done.</returns>
    public (Payload? Sent, bool IsDone) Advance(IEnumerable<Arrival> payloads)
    {
        foreach (var payload in payloads)
        {
            _waiting.Enqueue(payload);
        }

        var isDone = executor.Advance(this);
        (var sent, _sent) = (_sent, null);
        return (sent, isDone);
    }

    public void End() => executor.End();

    /// <summary>Goes through all phases of a slice with zeros from every link, and drops what it would send.</summary>
    public void Rehearse() => executor.Advance(new Silence(codec));

    bool IPorts.HaveCome(Phase phase, Edge[] links) => _waiting.Count >= links.Length;

    MessageArray[] IPorts.Receive(Phase phase, Edge link) => codec.Unpack(_waiting.Dequeue(), phase.Fields(link.Antennas));

    void IPorts.Send(Phase phase, MessageArray[] message) => _sent = codec.Encode(message);

    private sealed class Silence(MessageCodec codec) : IPorts
    {
        public bool HaveCome(Phase phase, Edge[] links) => true;

        public MessageArray[] Receive(Phase phase, Edge link)
        {
            var fields = phase.Fields(link.Antennas);
            return codec.Unpack(new Arrival(new(new byte[fields.Sum(codec.SizeOf)])), fields);
        }

        public void Send(Phase phase, MessageArray[] message) => codec.Encode(message);
    }
}
