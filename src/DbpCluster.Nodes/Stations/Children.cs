using System.Buffers;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Nodes.Stations;

/// <summary>The ways from fusion or a relay to its children.</summary>
internal sealed class Children(Topology topology, int node, Link[] links)
{
    public int Count => links.Length;

    /// <summary>Sends a parcel to all, or a payload that is meant for one cluster on its way to that.</summary>
    public void SendDown(IParcel parcel, ReadOnlySequence<byte> body)
    {
        if (parcel is SlicePayload { Origin: not Topology.Fusion and var cluster })
        {
            links[topology.ChildTowards(node, cluster)].Send(parcel, body);
            return;
        }

        foreach (var link in links)
        {
            link.Send(parcel, body);
        }
    }
}
