using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Link.Impairments;

/// <summary>What the front end adds to a cluster's samples, as it is worked out for one group: a covariance D + G·Gᴴ.</summary>
internal sealed class Disturbance(Observation cluster, int interferers)
{
    private readonly LaneBuffer<RealLanes> _diagonal = new(cluster.Antennas);

    /// <summary>G, with the interferers' amplitude, and what the antennas hear of them.</summary>
    public Observation Interferers { get; } = new(cluster.Layout, interferers > 0 ? cluster.Antennas : 0, interferers);

    public LaneArray InterferingSymbols { get; } = new(cluster.Layout, Field.Complex(interferers));

    /// <summary>D, by antenna.</summary>
    public Span<RealLanes> Diagonal => _diagonal.Span;

    public Whitener Whitener { get; } = new(cluster.Antennas, interferers);

    /// <summary>Null where the cluster knows its channel.</summary>
    public PilotDisturbance? Pilots { get; init; }
}
