using System.Buffers;
using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Stages;

/// <summary>A node's executor with a number format on its links: bytes come in, and bytes go out.</summary>
internal sealed class PayloadPorts(Executor executor, MessageCodec codec) : IPorts
{
    private readonly Queue<ReadOnlySequence<byte>> _waiting = new();
    private Payload? _sent;

    /// <summary>Goes on with the payloads that the node waits for, in the order of its phases and their inputs.</summary>
    /// <returns>What it sends, if anything, and whether the slice is done.</returns>
    public (Payload? Sent, bool IsDone) Advance(IEnumerable<ReadOnlySequence<byte>> payloads)
    {
        foreach (var payload in payloads)
        {
            _waiting.Enqueue(payload);
        }

        var isDone = executor.Advance(this);
        (var sent, _sent) = (_sent, null);
        return (sent, isDone);
    }

    /// <summary>Goes through all phases of a slice with zeros from every link, and drops what it would send.</summary>
    public void Rehearse() => executor.Advance(new Silence(codec));

    bool IPorts.HaveCome(Phase phase, Edge[] links) => _waiting.Count >= links.Length;

    LaneArray[] IPorts.Receive(Phase phase, Edge link) => codec.Decode(_waiting.Dequeue(), phase.Fields(link.Antennas));

    void IPorts.Send(Phase phase, LaneArray[] message) => _sent = codec.Encode(message);

    private sealed class Silence(MessageCodec codec) : IPorts
    {
        public bool HaveCome(Phase phase, Edge[] links) => true;

        public LaneArray[] Receive(Phase phase, Edge link)
        {
            var fields = phase.Fields(link.Antennas);
            return codec.Decode(new(new byte[fields.Sum(codec.SizeOf)]), fields);
        }

        public void Send(Phase phase, LaneArray[] message) => codec.Encode(message);
    }
}
