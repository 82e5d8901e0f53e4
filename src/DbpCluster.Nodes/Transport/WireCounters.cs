using System.Collections.Concurrent;
using Akka.Actor;

namespace DbpCluster.Nodes.Transport;

/// <summary>The bytes that the transport wrote to each peer and read from it, over all connections.</summary>
/// <remarks>They include Akka's framing, handshakes and gossip, and exclude TCP/IP headers and TLS records.</remarks>
internal sealed class WireCounters
{
    private readonly ConcurrentDictionary<string, Counter> _peers = new();

    /// <summary>How logs and messages name a node.</summary>
    public static string NameOf(Address address) => $"{address.Host}:{address.Port}";

    public Counter Of(string peer) => _peers.GetOrAdd(peer, _ => new Counter());

    public long WrittenToOthersThan(IEnumerable<string> peers) =>
        _peers.ExceptBy(peers, other => other.Key).Sum(other => other.Value.Written);

    internal sealed class Counter
    {
        private long _written;
        private long _read;

        public long Written => Interlocked.Read(ref _written);

        public void Add(long written, long read)
        {
            Interlocked.Add(ref _written, written);
            Interlocked.Add(ref _read, read);
        }

        /// <summary>The bytes since the last call.</summary>
        public (long Written, long Read) Take() => (Interlocked.Exchange(ref _written, 0), Interlocked.Exchange(ref _read, 0));
    }
}
