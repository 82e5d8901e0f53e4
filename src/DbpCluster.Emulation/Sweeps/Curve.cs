using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>One receiver with one value of each swept key. Its points differ only in their SNR.</summary>
/// <param name="coordinates">Those values.</param>
/// <param name="scenario">The scenario that has them and that receiver alone. Run by itself, it gives the same counts.</param>
internal sealed class Curve(Coordinates coordinates, Scenario scenario)
{
    public CurveId Id { get; } = new(scenario.Receivers[0].Name, coordinates);

    public Scenario Scenario => scenario;

    public Receiver Receiver => scenario.Receivers[0];

    public Partition Clusters => scenario.ClustersOf(Receiver);

    public Topology Topology => scenario.TopologyOf(Receiver);
}

/// <summary>A combination of a sweep that cannot run.</summary>
internal sealed record SkippedCurve(CurveId Curve, string Reason)
{
    public override string ToString() => $"{Curve}: {Reason}";
}
