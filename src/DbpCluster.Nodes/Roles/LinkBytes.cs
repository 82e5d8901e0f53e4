using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Roles;

/// <summary>
/// The payload on each link, each way, as fusion can tell it from the messages that it gets and sends.
/// </summary>
internal sealed class LinkBytes(Topology topology)
{
    public long[] Up { get; } = new long[topology.Edges.Count];

    public long[] Down { get; } = new long[topology.Edges.Count];

    /// <summary>Books a phase.</summary>
    /// <param name="phase">Which.</param>
    /// <param name="sizeOf">
    /// The size of its message by number. Where relays add or repeat, all links carry the first one's, as each receiver checks.
    /// </param>
    public void Add(Phase phase, Func<int, long> sizeOf)
    {
        var sums = phase.IsTowardsFusion ? Up : Down;
        var carried = topology.Carried(phase, link => sizeOf(phase.IsForwarded ? link.Cluster : 0));
        for (var link = 0; link < sums.Length; link++)
        {
            sums[link] += (long)carried[link];
        }
    }
}
