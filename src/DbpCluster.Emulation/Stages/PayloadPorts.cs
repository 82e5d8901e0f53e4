using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Stages;

/// <summary>A node's executor with a number format on its links: bytes come in, and bytes go out.</summary>
internal sealed class PayloadPorts(Executor executor, MessageCodec codec) : IPorts
{
    private readonly Queue<byte[]> _waiting = new();
    private Payload? _sent;

    /// <summary>Goes on with the payloads that the node waits for, in the order of its phases and their inputs.</summary>
    /// <returns>What it sends, if anything, and whether the slice is done.</returns>
    public (Payload? Sent, bool IsDone) Advance(IEnumerable<byte[]> payloads)
    {
        foreach (var payload in payloads)
        {
            _waiting.Enqueue(payload);
        }

        var isDone = executor.Advance(this);
        (var sent, _sent) = (_sent, null);
        return (sent, isDone);
    }

    bool IPorts.HaveCome(Phase phase, Edge[] links) => _waiting.Count >= links.Length;

    LaneArray[] IPorts.Receive(Phase phase, Edge link) => codec.Decode(_waiting.Dequeue(), phase.Fields(link.Antennas));

    void IPorts.Send(Phase phase, LaneArray[] message) => _sent = codec.Encode(message);
}
