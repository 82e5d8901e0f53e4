using DbpCluster.Nodes.Protocol;
using DbpCluster.Nodes.Transport;

namespace DbpCluster.Nodes.Roles;

/// <summary>
/// Counts a node's links. Each link is counted at its upper end, in both directions, so a leaf has nothing to report.
/// </summary>
/// <remarks>Another thread may read it.</remarks>
/// <param name="wire">The transport's counters. Null in the coordinator's process, where the coordinator reads them
/// itself.</param>
/// <param name="coordinator">Its name. It counts all traffic with itself.</param>
internal sealed class LinkMeter(WireCounters? wire = null, string coordinator = "")
{
    private readonly Lock _lock = new();
    private LinkCounts _counts = new();
    private ILookup<string, LinkId> _below = Array.Empty<LinkId>().ToLookup(link => link.Node);
    private ILookup<string, int> _above = Array.Empty<int>().ToLookup(_ => "");
    private long _earlierGossip;

    /// <summary>All wire bytes that the node has written to other antenna nodes while it had no link with them.</summary>
    public long GossipBytes
    {
        get
        {
            lock (_lock)
            {
                return _earlierGossip + (wire?.WrittenToOthersThan(Neighbours.Append(coordinator)) ?? 0);
            }
        }
    }

    private IEnumerable<string> Neighbours => _below.Select(peer => peer.Key).Union(_above.Select(peer => peer.Key));

    /// <summary>From now on, the wire bytes to and from these other nodes are their links'.</summary>
    /// <param name="children">The links from other nodes' clusters.</param>
    /// <param name="parents">Each cluster here whose parent is on another node, with that node.</param>
    public void Connect(IEnumerable<LinkId> children, IEnumerable<(int Cluster, string Node)> parents)
    {
        lock (_lock)
        {
            CollectWire();
            _below = children.Where(_ => wire is not null).ToLookup(link => link.Node);
            _above =
                parents.Where(one => wire is not null && one.Node != coordinator).ToLookup(one => one.Node, one => one.Cluster);
            _earlierGossip += Neighbours.Sum(peer => wire!.Of(peer).Take().Total.AllWritten);
        }
    }

    // Packet by packet, so that the log of a slow link shows the payload as it crosses.
    public void Count(LinkId link, Packet packet, bool isUp)
    {
        if (packet.Message is SlicePayload)
        {
            var count = new OneWayCount(packet.IsLast ? 1 : 0, packet.Data.Length, 0);
            lock (_lock)
            {
                _counts.Add(
                    link, RoleAssignment.IsOfAir(packet.Session) ? new(Air: count) : isUp ? new(Up: count) : new(Down: count));
            }
        }
    }

    /// <summary>The traffic since the last call.</summary>
    public LinkCounts Take()
    {
        lock (_lock)
        {
            CollectWire();
            (var taken, _counts) = (_counts, new());
            return taken;
        }
    }

    private void CollectWire()
    {
        foreach (var peer in Neighbours)
        {
            wire!.Of(peer).Take().Book(_counts, [.. _below[peer]], [.. _above[peer]]);
        }
    }
}
