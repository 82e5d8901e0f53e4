using System.Buffers;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Roles;

/// <summary>
/// A role's end of a link of the interconnect. It notices when packets are lost, or the other end falls silent.
/// </summary>
/// <param name="peer">The node at the other end.</param>
/// <param name="host">The way to it.</param>
/// <param name="link">Sends to it.</param>
/// <param name="deliver">Takes each chunked message that comes.</param>
internal sealed class LinkEnd(string peer, ILinkHost host, Link link, Action<IChunkedMessage, ReadOnlySequence<byte>> deliver)
{
    // More than the coordinator allows a node, so that a frozen peer is reported as that.
    private const int SilentHeartbeatsAllowed = 10;

    private int _silentHeartbeats;

    public string Peer => peer;

    /// <summary>Sees each packet that comes.</summary>
    public Action<Packet>? Receiving { get; init; }

    /// <summary>Returns false if the message shows that packets were lost.</summary>
    public bool Hear(IMessage message)
    {
        _silentHeartbeats = 0;
        switch (message)
        {
            case Packet packet:
                Receiving?.Invoke(packet);
                if (link.Receive(packet) is var (chunked, body))
                {
                    deliver(chunked, body);
                }

                break;
            case Ack ack:
                link.Acknowledge(ack.Received);
                break;
            case LinkCheck check:
                link.Acknowledge(check.Received);
                return check.Sent == link.Received;
        }

        return true;
    }

    /// <summary>
    /// Is called at each of the coordinator's heartbeats. Returns false if the other end has been silent for too long.
    /// </summary>
    /// <remarks>Until the first order, the other end may not know of the link yet.</remarks>
    public bool Heartbeat()
    {
        if (!host.IsRemote || link is { Sent: 0, Received: 0 })
        {
            return true;
        }

        host.Send(new LinkCheck(link.Session, link.Sent, link.Received));
        return _silentHeartbeats++ < SilentHeartbeatsAllowed;
    }
}
