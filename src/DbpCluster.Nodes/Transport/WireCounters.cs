using System.Collections.Concurrent;
using Akka.Actor;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Transport;

/// <summary>Bytes to and from one peer. The frames that stand for the air are kept apart from all others.</summary>
internal readonly record struct WireBytes(long Written = 0, long Read = 0, long AirWritten = 0, long AirRead = 0)
{
    public long Air => AirWritten + AirRead;

    public long AllWritten => Written + AirWritten;

    /// <summary>As a link's count, where these are the bytes at its upper end.</summary>
    public LinkCount OnLink => new(Up: new(0, 0, Read), Down: new(0, 0, Written), Air: new(0, 0, Air));

    public static WireBytes operator +(WireBytes a, WireBytes b) =>
        new(a.Written + b.Written, a.Read + b.Read, a.AirWritten + b.AirWritten, a.AirRead + b.AirRead);
}

/// <summary>A peer's bytes, by the cluster whose link they were on.</summary>
internal sealed class PeerBytes
{
    private const int NoLink = -1;

    private readonly Dictionary<int, WireBytes> _byCluster = [];

    public WireBytes Total => _byCluster.Values.Aggregate(default(WireBytes), (sum, bytes) => sum + bytes);

    public void Add(int? cluster, WireBytes bytes) =>
        _byCluster[cluster ?? NoLink] = _byCluster.GetValueOrDefault(cluster ?? NoLink) + bytes;

    /// <summary>Books the links whose upper end is here. All links with the peer share the other bytes, such as gossip.</summary>
    /// <param name="counts">Takes them.</param>
    /// <param name="below">The links from the peer's clusters.</param>
    /// <param name="above">The clusters here whose parent is at the peer, which counts those links.</param>
    public void Book(LinkCounts counts, IReadOnlyList<LinkId> below, IReadOnlyList<int> above)
    {
        var rest = _byCluster.ExceptBy(below.Select(link => link.Cluster).Concat(above), entry => entry.Key)
            .Aggregate(default(WireBytes), (sum, entry) => sum + entry.Value);
        foreach (var (index, link) in below.Index())
        {
            long Share(long bytes) => (bytes + index) / (below.Count + above.Count);
            var shared = new WireBytes(Share(rest.Written), Share(rest.Read), Share(rest.AirWritten), Share(rest.AirRead));
            counts.Add(link, (_byCluster.GetValueOrDefault(link.Cluster) + shared).OnLink);
        }
    }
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
        private PeerBytes _bytes = new();

        public long Written
        {
            get
            {
                lock (_lock)
                {
                    return _bytes.Total.AllWritten;
                }
            }
        }

        public void Add(long written, long read, LinkMark? link)
        {
            lock (_lock)
            {
                _bytes.Add(link?.Cluster, link is { IsAir: true } ? new(AirWritten: written, AirRead: read) : new(written, read));
            }
        }

        /// <summary>The bytes since the last call.</summary>
        public PeerBytes Take()
        {
            lock (_lock)
            {
                (var taken, _bytes) = (_bytes, new());
                return taken;
            }
        }
    }
}
