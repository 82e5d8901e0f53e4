namespace DbpCluster.Phy;

/// <summary>Unit-energy square QAM with the Gray labels of 3GPP TS 38.211, section 5.1.</summary>
public enum Modulation
{
    /// <summary>QPSK: 2 bits per symbol.</summary>
    Qpsk,

    /// <summary>16QAM: 4 bits per symbol.</summary>
    Qam16,

    /// <summary>64QAM: 6 bits per symbol.</summary>
    Qam64,

    /// <summary>256QAM: 8 bits per symbol.</summary>
    Qam256,
}
