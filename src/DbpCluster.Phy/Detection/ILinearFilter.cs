using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>Unbiased L-MMSE for one coherence block in each lane, with the exact variance of what comes out.</summary>
internal interface ILinearFilter
{
    /// <summary>Each user's 1/γ.</summary>
    ReadOnlySpan<RealLanes> Precision { get; }

    /// <summary>The cheaper filter: on the users' side, or on that of a cluster with fewer antennas.</summary>
    static ILinearFilter For(DetectorSetup setup) => setup.InvertedSize < setup.Streams
        ? new AntennaFilter(setup.InvertedSize, setup.Streams)
        : new LinearFilter(setup.Streams);

    /// <param name="model">HᴴH, or on the antennas' side H.</param>
    /// <param name="facts">N0.</param>
    /// <param name="priorPrecision">One over the variance of each user's symbol.</param>
    void Design(ReadOnlySpan<ComplexLanes> model, in ChannelFacts facts, ReadOnlySpan<RealLanes> priorPrecision);

    /// <summary>The weighted means z/γ for Hᴴy, or on the antennas' side for y.</summary>
    void Apply(ReadOnlySpan<ComplexLanes> observed, Span<ComplexLanes> weightedMean);
}
