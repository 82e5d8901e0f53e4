using System.Buffers;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Roles;

/// <summary>The ways from fusion or a relay to its children.</summary>
internal sealed class Children(Topology topology, int node, Link[] links)
{
    public int Count => links.Length;

    /// <summary>Sends a chunked message to all, or a payload that is meant for one cluster on its way to that.</summary>
    public void SendDown(IChunkedMessage chunked, ReadOnlySequence<byte> body)
    {
        if (chunked is SlicePayload { Origin: not Topology.Fusion and var cluster })
        {
            links[topology.ChildTowards(node, cluster)].Send(chunked, body);
            return;
        }

        foreach (var link in links)
        {
            link.Send(chunked, body);
        }
    }
}
