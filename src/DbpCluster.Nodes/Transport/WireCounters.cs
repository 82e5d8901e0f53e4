using System.Collections.Concurrent;
using Akka.Actor;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Transport;

/// <summary>Bytes to and from one peer. The frames that stand for the air are kept apart from all others.</summary>
internal readonly record struct WireBytes(long Written, long Read, long AirWritten, long AirRead)
{
    public long Air => AirWritten + AirRead;

    public long AllWritten => Written + AirWritten;

    /// <summary>As a link's count, where these are the bytes at its upper end.</summary>
    public LinkCount OnLink => new(Up: new(0, 0, Read), Down: new(0, 0, Written), Air: new(0, 0, Air));
}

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
        private readonly Lock _lock = new();
        private WireBytes _bytes;

        public long Written
        {
            get
            {
                lock (_lock)
                {
                    return _bytes.AllWritten;
                }
            }
        }

        public void Add(long written, long read, bool isAir)
        {
            lock (_lock)
            {
                _bytes = isAir
                    ? _bytes with { AirWritten = _bytes.AirWritten + written, AirRead = _bytes.AirRead + read }
                    : _bytes with { Written = _bytes.Written + written, Read = _bytes.Read + read };
            }
        }

        /// <summary>The bytes since the last call.</summary>
        public WireBytes Take()
        {
            lock (_lock)
            {
                (var taken, _bytes) = (_bytes, default);
                return taken;
            }
        }
    }
}
