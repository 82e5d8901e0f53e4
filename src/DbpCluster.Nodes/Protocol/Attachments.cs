using System.Collections.Concurrent;

namespace DbpCluster.Nodes.Protocol;

/// <summary>Holds the data of large packets between the serializer and the TCP transport, in both directions.</summary>
/// <remarks>
/// Akka.Remote would copy the data seven times on that way. So its message has only a ticket, and the transport sends the data as
/// the connection's next frame. That keeps the order, the encryption and the count of bytes.
/// </remarks>
internal static class Attachments
{
    /// <summary>Less data than this stays in its message, since a further frame costs more than the copies.</summary>
    public const int FewestBytes = 16 << 10;

    // Akka drops the messages of a connection that breaks. Their data goes with the first packet after this time.
    private const long MillisecondsKept = 60_000;

    private static readonly ConcurrentDictionary<long, (ReadOnlyMemory<byte> Data, long At)> Waiting = [];

    public static void Put(long ticket, ReadOnlyMemory<byte> data)
    {
        var now = Environment.TickCount64;
        foreach (var forgotten in Waiting.Where(one => now - one.Value.At > MillisecondsKept))
        {
            Waiting.TryRemove(forgotten);
        }

        Waiting[ticket] = (data, now);
    }

    /// <summary>Empty if there is no such ticket. The receiver then refuses the packet, and its link notices the loss.</summary>
    public static ReadOnlyMemory<byte> Take(long ticket) => Waiting.TryRemove(ticket, out var entry) ? entry.Data : default;
}
