using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>What a cluster has heard of one slot's pilots, with its antennas in the lanes.</summary>
/// <remarks>Comb p has the subcarriers p, p + K and so on, in both pilot symbols. Each stream has its own comb.</remarks>
internal sealed class SlotPilots(AntennaLanes antennas, int combs, int subcarriers)
{
    private readonly LaneBuffer<ComplexLanes> _heard = new(2 * (subcarriers + combs) * antennas.Registers);

    public Span<ComplexLanes> All => _heard.Span;

    /// <summary>The pilots of comb 0, which has the most.</summary>
    public int MostPilots { get; } = 2 * CombFilters.PilotsOf(0, combs, subcarriers);

    /// <summary>The same pilots in the modes of a panel.</summary>
    public ModalPilots InModes => field ??= new(this, antennas.Count, combs);

    /// <summary>Copies some antennas' pilots to or from a message, which is [antenna][symbol][subcarrier].</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Copy(FrameValues message, int firstAntenna, bool toMessage)
    {
        var values = message.Complexes;
        for (int antenna = firstAntenna, at = 0; at < values.Length; antenna++)
        {
            for (var place = 0; place < 2 * subcarriers; place++, at++)
            {
                var (symbol, subcarrier) = Math.DivRem(place, subcarriers);
                ref var heard = ref Heard(subcarrier % combs, antenna / Lanes.Count)[(2 * (subcarrier / combs)) + symbol];
                heard[antenna % Lanes.Count] = values[at] = toMessage ? heard[antenna % Lanes.Count] : values[at];
            }
        }
    }

    /// <summary>One comb at one register of antennas, as [subcarrier][symbol].</summary>
    [MethodImpl(Lanes.Inline)]
    public Span<ComplexLanes> Heard(int comb, int register) =>
        _heard.Span.Slice(((comb * antennas.Registers) + register) * MostPilots, MostPilots);
}
