using System.Buffers;
using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Points;

/// <summary>What each link carries of one slice's messages, where the clusters serve only some users.</summary>
internal sealed class ServedMessages(ServingSets sets, MessageCodec codec)
{
    /// <summary>The streams in the message that a node sends or gets. Fusion's are all, which is null.</summary>
    public StreamSet? At(int node, Phase phase) => node == Topology.Fusion ? null : sets.In(phase, node);

    /// <summary>The size of the message that a link's lower end sends or gets.</summary>
    public int SizeOn(Edge link, Phase phase) => codec.SizeOf(phase.Fields(link.View), At(link.Cluster, phase));

    /// <summary>The part of a broadcast, as its upper end has it, that goes on down a link.</summary>
    public ReadOnlySequence<byte> PartFor(Edge link, Phase phase, ReadOnlySequence<byte> broadcast) =>
        new(codec.Narrow(broadcast, phase.Fields(link.View), At(link.Parent, phase), sets.In(phase, link.Cluster)));
}
