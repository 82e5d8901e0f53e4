using DbpCluster.Emulation.Points;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Roles;

/// <summary>
/// The payload on each link, each way, as fusion can tell it from the messages that it gets and sends.
/// </summary>
internal sealed class LinkBytes(Topology topology)
{
    public long[] Up { get; } = new long[topology.Edges.Count];

    public long[] Down { get; } = new long[topology.Edges.Count];

    /// <summary>The values that the format could not hold.</summary>
    public long Clipped { get; set; }

    /// <summary>The most that a slice of an open-ended exchange took.</summary>
    public int Rounds { get; set; }

    /// <summary>What each link carried, where a plug-in's relays pass on messages whose sizes only they have seen.</summary>
    /// <param name="links">The topology.</param>
    /// <param name="messages">Those that came to one node, with their sizes.</param>
    public static int[] SizesBehind(Topology links, IEnumerable<(SlicePayload Head, int Size)> messages) => messages.Aggregate(
        new int[links.Edges.Count],
        (sums, one) => [.. sums.Zip(
            one.Head.Sizes ?? links.SumsAbove(link => link.Cluster == one.Head.Origin ? one.Size : 0).Select(size => (int)size),
            (sum, size) => sum + size)]);

    /// <summary>Books a message that a plug-in's relays have passed on.</summary>
    public void Add(SlicePayload head, int size)
    {
        foreach (var (link, carried) in SizesBehind(topology, [(head, size)]).Index())
        {
            Up[link] += carried;
        }
    }

    /// <summary>Books a phase.</summary>
    /// <remarks>
    /// Where relays add or repeat, a link carries the size of the first message, or of the part that is served below it. Each
    /// receiver checks that.
    /// </remarks>
    /// <param name="phase">Which.</param>
    /// <param name="sizeOf">The size of its message by number.</param>
    /// <param name="served">Null where every link carries all streams.</param>
    public void Add(Phase phase, Func<int, long> sizeOf, ServedMessages? served)
    {
        var sums = phase.IsTowardsFusion ? Up : Down;
        var carried = topology.Carried(
            phase, link => phase.IsForwarded ? sizeOf(link.Cluster) : served?.SizeOn(link, phase) ?? sizeOf(0));
        for (var link = 0; link < sums.Length; link++)
        {
            sums[link] += (long)carried[link];
        }
    }
}
