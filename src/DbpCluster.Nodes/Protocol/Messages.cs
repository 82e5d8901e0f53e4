using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Stages;

namespace DbpCluster.Nodes.Protocol;

/// <summary>Everything that fusion and an antenna node say to each other. Nothing else is serialized or accepted.</summary>
/// <remarks>A change to any of these, or to what their payloads mean, needs a new <see cref="Roles.Version"/>.</remarks>
internal interface IMessage
{
    /// <summary>Names one unbroken conversation with one node, and so the node too. Fusion chooses it.</summary>
    int Session { get; }
}

/// <summary>A parcel with a piece of its body.</summary>
internal sealed record Packet(int Session, int Sequence, bool WantsAck, IParcel Parcel, bool IsLast, ArraySegment<byte> Data) : IMessage;

/// <summary>A <see cref="Packet"/> on the wire, where <paramref name="Length"/> bytes of data follow it.</summary>
internal sealed record PacketHead(int Session, int Sequence, bool WantsAck, IParcel Parcel, bool IsLast, int Length);

/// <summary>So many packets have arrived.</summary>
internal sealed record Ack(int Session, int Received) : IMessage;

/// <summary>Fusion's sign of life, once a second, with the number of packets that it has sent.</summary>
internal sealed record Pulse(int Session, int Sent) : IMessage;

/// <summary>A node's answer to a <see cref="Pulse"/> or a <see cref="Goodbye"/>.</summary>
/// <param name="Session">The pulse's session.</param>
/// <param name="Intact">Whether every packet sent before the pulse had arrived.</param>
/// <param name="Sent">Packets that the node has sent.</param>
/// <param name="Received">Packets that it has received.</param>
/// <param name="PeerBytes">Wire bytes that it has sent to other antenna nodes.</param>
/// <param name="Threads">Its worker threads.</param>
/// <param name="ProcessId">Its process, on its own host.</param>
/// <param name="Unreachable">The antenna nodes that it cannot reach, with spaces between.</param>
internal sealed record NodeStatus(
    int Session, bool Intact, int Sent, int Received, long PeerBytes, int Threads, int ProcessId, string Unreachable) : IMessage;

/// <summary>The run is over.</summary>
internal sealed record Goodbye(int Session, RunEnd End) : IMessage;

/// <summary>The sender is done with this membership: fusion gave the node up for lost, or the node was told to stop.</summary>
internal sealed record Parting(int Session) : IMessage;

/// <summary>The node cannot do what it was asked.</summary>
internal sealed record NodeFailure(int Session, string Reason) : IMessage;

/// <summary>What travels in packets, in order, with a body of any size.</summary>
internal interface IParcel;

/// <summary>Opens a session, and says how long to wait for a coordinator that falls silent.</summary>
internal sealed record Setup(double WaitSeconds) : IParcel;

/// <summary>The body is a piece of a cluster's rows of the channel file, from value number <paramref name="Start"/> on.</summary>
/// <remarks>The values are <paramref name="Columns"/> amplitudes, and then the entries.</remarks>
internal sealed record StoredRows(int Users, int Columns, int FirstAntenna, int Antennas, double Rms, int Start) : IParcel;

/// <summary>Be this cluster at this SNR, and forget every earlier slice.</summary>
/// <remarks>The body is the scenario of the point's curve, or empty where that is still the last one.</remarks>
internal sealed record StartPoint(int Attempt, double SnrDb, int Cluster) : IParcel;

/// <summary>The same for a node in the coordinator's own process. It is never serialized.</summary>
internal sealed record SharePoint(int Attempt, Point Point, int Cluster) : IParcel;

internal sealed record PointReady(int Attempt) : IParcel;

/// <summary>Observe and detect so many slices from this one on, into the next frames. They are named from <paramref name="Order"/> up.</summary>
internal sealed record DetectSlices(long Order, long Frame, int Slice, int Count) : IParcel;

/// <summary>The body is one of the exchange's messages, up or down.</summary>
internal sealed record SlicePayload(long Order, int Clipped) : IParcel;
