using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>Fusion's half where it designs the whole array's precoder. It then stands in for the users.</summary>
internal abstract class CentralPrecoder : FusionHalf
{
    private readonly LaneArray _symbols;
    private readonly LaneBuffer<ComplexLanes> _gains;

    protected CentralPrecoder(DetectorSetup setup, Criterion criterion, FusionSite site)
        : base(site, setup.Users)
    {
        (Setup, Precoder, Terminals) = (setup, new(criterion, setup.Users, Layout.Groups), new(setup.Downlink!, site, Result));
        (_symbols, Weighted) = (new(Layout, Field.Complex(setup.Users)), new(Layout, Field.Complex(setup.Users)));
        _gains = new(setup.Users * setup.Users);
    }

    protected DetectorSetup Setup { get; }

    protected LinearPrecoder Precoder { get; }

    protected Terminals Terminals { get; }

    /// <summary>z = M·s*.</summary>
    protected LaneArray Weighted { get; }

    protected float Power => Setup.Downlink!.PowerOf(Site.Antennas);

    /// <summary>The power that the number format adds to a value, as a share of the value's own.</summary>
    protected float RoundingShare => Setup.QuantizationError * Setup.QuantizationError;

    public sealed override LaneArray[] Complete(int round)
    {
        if (round == 0)
        {
            Setup.Downlink!.Map(Site.Place, Layout, _symbols);
            return Precode();
        }

        for (var group = 0; group < Layout.Groups && !Setup.Downlink!.IsMuted; group++)
        {
            Precoder.Gains(group, Listen(group, out var heard), _gains.Span);
            Terminals.Receive(group, heard, _gains.Span);
        }

        return [];
    }

    /// <summary>Makes the message down, by way of <see cref="Weigh"/>.</summary>
    protected abstract LaneArray[] Precode();

    /// <summary>
    /// Returns a group's HᴴĤ and the sum Hᵀx, from what came over the air. It also sets the terminals' rounding.
    /// </summary>
    protected abstract ReadOnlySpan<ComplexLanes> Listen(int group, out LaneArray heard);

    /// <summary>Designs a group's precoder, and fills its tiles of <see cref="Weighted"/>.</summary>
    [MethodImpl(Lanes.Kernel)]
    protected void Weigh(int group, ReadOnlySpan<ComplexLanes> gram, in ChannelFacts facts)
    {
        Precoder.Design(group, gram, facts, Power, _gains.Span);
        for (var tile = group * Layout.Depth; tile < (group + 1) * Layout.Depth; tile++)
        {
            Precoder.Weigh(group, _symbols.Complexes(tile), Weighted.Complexes(tile));
        }
    }
}
