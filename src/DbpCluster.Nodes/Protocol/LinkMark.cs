using System.Buffers.Binary;

namespace DbpCluster.Nodes.Protocol;

/// <summary>What a link's message begins with, so that the transport can count each link that shares a connection.</summary>
/// <param name="Cluster">The link's lower end.</param>
/// <param name="IsAir">Whether the message stands for the air.</param>
/// <param name="Ticket">That of its data among the <see cref="Attachments"/>, if it has any there.</param>
internal readonly record struct LinkMark(int Cluster, bool IsAir, long? Ticket = null)
{
    // No output of Hyperion begins with the first byte, whichever of the two flags it has.
    private const byte First = 0xA0, AirFlag = 1, TicketFlag = 2;
    private const int LengthWithoutTicket = 3;

    public int Length => LengthWithoutTicket + (Ticket is null ? 0 : sizeof(long));

    /// <summary>Null for any other message.</summary>
    public static LinkMark? Read(ReadOnlySpan<byte> message) =>
        message is [var flags, var low, var high, .. var rest] && (flags & ~(AirFlag | TicketFlag)) == First
            ? new(
                low | (high << 8), (flags & AirFlag) != 0,
                (flags & TicketFlag) != 0 && BinaryPrimitives.TryReadInt64LittleEndian(rest, out var ticket) ? ticket : null)
            : null;

    public byte[] ToBytes() =>
    [
        (byte)(First | (IsAir ? AirFlag : 0) | (Ticket is null ? 0 : TicketFlag)), (byte)Cluster, (byte)(Cluster >> 8),
        .. Ticket is { } ticket ? BitConverter.GetBytes(ticket) : [],
    ];
}
