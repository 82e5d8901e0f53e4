using System.Buffers;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Roles;

/// <summary>The ways from fusion or a relay to its children.</summary>
internal sealed class Children(Topology topology, int node, Link[] links)
{
    private readonly Edge[] _edges = topology.Below(node);

    public int Count => links.Length;

    /// <summary>Sends a chunked message to all, or a payload that is meant for one cluster on its way to that.</summary>
    /// <param name="chunked">What to send.</param>
    /// <param name="body">Its body.</param>
    /// <param name="partFor">What each link gets of a broadcast, if not all of it.</param>
    public void SendDown(IChunkedMessage chunked, ReadOnlySequence<byte> body, Func<Edge, ReadOnlySequence<byte>>? partFor = null)
    {
        if (chunked is SlicePayload { Origin: not Topology.Fusion and var cluster })
        {
            links[topology.ChildTowards(node, cluster)].Send(chunked, body);
            return;
        }

        foreach (var (link, edge) in links.Zip(_edges))
        {
            link.Send(chunked, partFor?.Invoke(edge) ?? body);
        }
    }
}
