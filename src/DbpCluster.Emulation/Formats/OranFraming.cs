using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.Formats;

/// <summary>
/// How O-RAN's U-plane packets hold one stream's PRBs of one symbol: in one section each, with static compression.
/// </summary>
/// <param name="Prbs">Those of the symbol.</param>
/// <param name="BytesPerPrb">Those of 24 reals in the link's format.</param>
/// <param name="Mtu">The most bytes of a packet behind its Ethernet header and its VLAN tag.</param>
internal sealed record OranFraming(int Prbs, double BytesPerPrb, int Mtu)
{
    /// <summary>
    /// Ethernet with a VLAN tag has 18, and eCPRI 8. The U-plane has 4 for the packet's time, and 4 for its section.
    /// </summary>
    public const int HeaderBytes = EthernetBytes + 8 + 4 + 4;

    public const int EthernetBytes = 18;

    /// <summary>A section counts its PRBs in one byte, where 0 stands for all of the widest carrier.</summary>
    public int PrbsPerPacket =>
        (int)((Mtu - HeaderBytes + EthernetBytes) / BytesPerPrb) is var fit && fit >= Prbs && Prbs == NrCarrier.MostPrbs
        ? Prbs
        : Math.Min(fit, byte.MaxValue);

    /// <summary>The headers, as a share of the payload.</summary>
    public double Overhead => (((Prbs - 1) / PrbsPerPacket) + 1) * HeaderBytes / (Prbs * BytesPerPrb);
}
