using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy;

/// <summary>One user while GMP works on one antenna. Its values lie together, so a loop needs one pointer for them.</summary>
internal struct VariableNode
{
    /// <summary>The last iteration's messages from all antennas, summed in information form.</summary>
    public RealLanes TotalPrecision;
    public ComplexLanes TotalWeightedMean;

    /// <summary>The message to this antenna: the symbol's posterior moments, given all the other antennas.</summary>
    public RealLanes Variance;
    public ComplexLanes Mean;

    /// <summary>This iteration's messages so far, summed.</summary>
    public RealLanes NextPrecision;
    public ComplexLanes NextWeightedMean;
}
