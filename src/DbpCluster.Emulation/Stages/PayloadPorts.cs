using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Stages;

/// <summary>A node's executor with a number format on its links: bytes come in, and bytes go out.</summary>
internal sealed class PayloadPorts(Executor executor, MessageCodec codec) : IPorts
{
    private IReadOnlyList<byte[]> _waiting = [];
    private IReadOnlyList<byte[]> _taken = [];
    private int _next;
    private Payload? _sent;

    /// <summary>Goes on with the payloads that the node waits for, in the order of its links.</summary>
    /// <returns>What it sends, if anything, and whether the slice is done.</returns>
    public (Payload? Sent, bool IsDone) Advance(IReadOnlyList<byte[]> payloads)
    {
        _waiting = payloads;
        var isDone = executor.Advance(this);
        (var sent, _sent, _taken) = (_sent, null, []);
        return (sent, isDone);
    }

    bool IPorts.HaveCome(Phase phase, Edge[] links)
    {
        (_taken, _waiting, _next) = (_waiting, [], 0);
        return _taken.Count == links.Length;
    }

    LaneArray[] IPorts.Receive(Phase phase, Edge link) => codec.Decode(_taken[_next++], phase.Fields(link.Antennas));

    void IPorts.Send(Phase phase, LaneArray[] message) => _sent = codec.Encode(message);
}
