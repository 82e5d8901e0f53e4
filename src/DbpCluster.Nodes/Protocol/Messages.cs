using DbpCluster.Emulation.Results;

namespace DbpCluster.Nodes.Protocol;

/// <summary>Everything that nodes say to each other. Nothing else is serialized or accepted.</summary>
/// <remarks>A change to any of these, or to what their payloads mean, needs a new <see cref="MemberRoles.Version"/>.</remarks>
internal interface IMessage
{
    /// <summary>Names one unbroken conversation, and so who speaks. The coordinator chooses it.</summary>
    /// <remarks>
    /// Those between the coordinator and a node are positive, and those on a link of the interconnect negative.
    /// </remarks>
    int Session { get; }
}

/// <summary>A chunked message with a piece of its body.</summary>
internal sealed record Packet(
    int Session, int Sequence, bool WantsAck, IChunkedMessage Message, bool IsLast, ReadOnlyMemory<byte> Data) : IMessage;

/// <summary>A <see cref="Packet"/> on the wire, where <paramref name="Length"/> bytes of data follow it.</summary>
internal sealed record PacketHead(int Session, int Sequence, bool WantsAck, IChunkedMessage Message, bool IsLast, int Length);

/// <summary>So many packets have arrived.</summary>
internal sealed record Ack(int Session, int Received) : IMessage;

/// <summary>The coordinator's sign of life, once a second, with the number of packets that it has sent.</summary>
internal sealed record Heartbeat(int Session, int Sent) : IMessage;

/// <summary>A node's answer to a <see cref="Heartbeat"/> or a <see cref="Goodbye"/>.</summary>
/// <param name="Session">The heartbeat's session.</param>
/// <param name="Intact">Whether every packet sent before the heartbeat had arrived.</param>
/// <param name="Sent">Packets that the node has sent.</param>
/// <param name="Received">Packets that it has received.</param>
/// <param name="PeerBytes">Wire bytes that it has sent to other antenna nodes, beyond those on a link.</param>
/// <param name="Threads">Its worker threads.</param>
/// <param name="ProcessId">Its process, on its own host.</param>
/// <param name="Unreachable">The antenna nodes that it cannot reach, with spaces between.</param>
internal sealed record NodeStatus(
    int Session, bool Intact, int Sent, int Received, long PeerBytes, int Threads, int ProcessId, string Unreachable) : IMessage;

/// <summary>Each end of a link of the interconnect says once a second how many packets it has sent and received.</summary>
internal sealed record LinkCheck(int Session, int Sent, int Received) : IMessage;

/// <summary>The run is over.</summary>
internal sealed record Goodbye(int Session, RunEnd End) : IMessage;

/// <summary>The sender is done with this membership: fusion gave the node up for lost, or the node was told to stop.</summary>
internal sealed record MembershipEnded(int Session) : IMessage;

/// <summary>The node cannot do what it was asked. If a plug-in is at fault, no other node could either.</summary>
internal sealed record NodeFailure(int Session, string Reason, bool IsOfPlugin = false) : IMessage;
