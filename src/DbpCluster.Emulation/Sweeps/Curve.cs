using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>Names a curve within its run.</summary>
internal sealed record CurveId(string Receiver, Coordinates Sweep)
{
    /// <summary>The number of its point at an SNR. It follows from those alone, so it stays the same when a run grows.</summary>
    /// <remarks>
    /// 48 bits of a hash: few enough for a spreadsheet, and two of 100,000 points share one in 1 run of 50,000.
    /// </remarks>
    public long IdAt(double snrDb) => (long)(BinaryPrimitives.ReadUInt64BigEndian(
        SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{Receiver}\n{Sweep}\n{snrDb:R}")))) >> 16);

    /// <summary>As a reader sees it: <c>gmp (clusters=4, coherence=16)</c>.</summary>
    public override string ToString() => Sweep.IsEmpty ? Receiver : $"{Receiver} ({Sweep})";
}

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
