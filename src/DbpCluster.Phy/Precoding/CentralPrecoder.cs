using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>Fusion's side where it designs the whole array's precoder.</summary>
internal abstract class CentralPrecoder(DesignedPrecoding exchange, FusionSite site) : IPrecoderAtFusion
{
    private readonly LaneBuffer<ComplexLanes> _gains = new(exchange.Setup.Streams * exchange.Setup.Streams);

    public LaneArray Symbols { get; } = new(site.Layout, Field.Complex(exchange.Setup.Streams));

    public LinearPrecoder Precoder { get; } = exchange.CreatePrecoder(site.Layout.Groups);

    protected FusionSite Site => site;

    /// <summary>z = M·s*.</summary>
    protected LaneArray Weighted { get; } = new(site.Layout, Field.Complex(exchange.Setup.Streams));

    public abstract void Accept(Phase phase, int source, MessageArray[] message);

    public abstract MessageArray[] Answer(int round);

    /// <summary>Designs a group's precoder, and fills its tiles of <see cref="Weighted"/>.</summary>
    [MethodImpl(Lanes.Kernel)]
    protected void DesignAndWeigh(int group, ReadOnlySpan<ComplexLanes> gram, in ChannelFacts facts)
    {
        Precoder.Design(group, gram, facts, exchange.PowerOf(site.Antennas), _gains.Span);
        for (var tile = group * site.Layout.Depth; tile < (group + 1) * site.Layout.Depth; tile++)
        {
            Precoder.Weigh(group, Symbols.Complexes(tile), Weighted.Complexes(tile));
        }
    }
}
