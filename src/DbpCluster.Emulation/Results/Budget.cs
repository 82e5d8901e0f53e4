using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.Results;

/// <summary>A limit of the budget that a receiver exceeds.</summary>
/// <param name="Limit">Its key under <c>budget</c>.</param>
/// <param name="Needs">What the receiver needs, with the framing.</param>
/// <param name="Allowed">The limit.</param>
/// <param name="Unit">Of both.</param>
internal sealed record Breach(string Limit, double Needs, double Allowed, string Unit);

/// <summary>The hardware that a scenario's receivers should fit. Rates are in bits per second, and null is no limit.</summary>
internal sealed class Budget(Scenario scenario)
{
    public double? Link => (double?)scenario.Find(BudgetKeys.Link);

    public double? FusionLink => (double?)scenario.Find(BudgetKeys.FusionLink);

    public TimeSpan? Latency => (TimeSpan?)scenario.Find(BudgetKeys.Latency);

    public int? AntennasPerCluster => (int?)scenario.Find(BudgetKeys.AntennasPerCluster);

    /// <summary>The framing that was given as a share of the payload. Null where it is worked out for each format.</summary>
    public double? FixedOverhead =>
        scenario.Find(BudgetKeys.Framing) is null ? (double?)scenario.Find(BudgetKeys.Overhead) ?? 0 : null;

    public bool HasLimits => Link is not null || FusionLink is not null || (Latency is not null && ModelsLatency)
        || AntennasPerCluster is not null;

    /// <summary>Without a rate or a delay there is no latency, and a limit on it has no effect.</summary>
    public bool ModelsLatency => Link is not null || HopDelay is not null;

    private TimeSpan? HopDelay => (TimeSpan?)scenario.Find(BudgetKeys.HopDelay);

    /// <summary>
    /// The OFDM symbols per second that hold the symbol rate's vectors. With no carrier, all 14 of a slot at 30 kHz.
    /// </summary>
    private double SymbolsPerSecond => scenario.Carrier?.SlotsPerSecond * NrCarrier.DataSymbols.Length ?? 28_000;

    /// <summary>The modelled time to move one OFDM symbol's vectors through all phases, in microseconds.</summary>
    /// <remarks>A phase takes as long as its slowest path. Each hop stores and forwards, and computing takes no time.</remarks>
    public double? LatencyMicroseconds(TrafficFormula traffic)
    {
        var (delay, perByte) = (HopDelay?.TotalMicroseconds ?? 0, 1e6 * BitsPerSecond(1, traffic) / SymbolsPerSecond / Link ?? 0);
        return ModelsLatency
            ? traffic.Phases.Where(phase => !phase.IsAhead)
                .Sum(phase => traffic.Topology.LongestPath(link => (phase.Bytes[link.Cluster] * perByte) + delay))
            : null;
    }

    /// <summary>Whether one cluster has the whole array, so that its link is no measure of what decentralizing saves.</summary>
    /// <remarks>
    /// If the budget lets one node hold all antennas, that node is a radio unit, and its link is the fronthaul.
    /// </remarks>
    public bool HidesTraffic(int clusters) => clusters == 1 && !(AntennasPerCluster >= scenario.Antennas);

    public bool Fits(TrafficFormula traffic) => BreachesBy(traffic).Count == 0;

    /// <summary>In a network, each limit must hold in the drop that needs most.</summary>
    public IReadOnlyList<Breach> BreachesBy(TrafficFormula traffic)
    {
        var drops = HasLimits ? traffic.InDrops : [traffic];
        (Key Key, double? Needs, double? Allowed, string Unit)[] limits =
        [
            (BudgetKeys.Link, BitsPerSecond(drops.Max(drop => drop.Busiest), traffic) / 1e9, Link / 1e9, "Gbit/s"),
            (BudgetKeys.FusionLink, BitsPerSecond(drops.Max(drop => drop.Intake), traffic) / 1e9, FusionLink / 1e9, "Gbit/s"),
            (BudgetKeys.Latency, drops.Max(LatencyMicroseconds), Latency?.TotalMicroseconds, "µs"),
            (BudgetKeys.AntennasPerCluster, traffic.Topology.Edges.Max(link => link.View.Antennas), AntennasPerCluster, "antennas"),
        ];
        return
        [
            .. limits.Where(limit => Exceeds(limit.Needs, limit.Allowed))
                .Select(limit => new Breach(limit.Key.Name, limit.Needs!.Value, limit.Allowed!.Value, limit.Unit)),
        ];
    }

    /// <summary>A need that equals the limit fits, however the two were rounded.</summary>
    public static bool Exceeds(double? needs, double? allowed) => needs > allowed * (1 + 1e-12);

    /// <summary>The framing as a share of this traffic's payload. O-RAN's is that of the whole carrier.</summary>
    public double OverheadOf(TrafficFormula traffic) => FixedOverhead
        ?? FramingOf(NrCarrier.PrbsOf(scenario.Carrier!.Bandwidth, scenario.Carrier.Spacing), traffic.BytesPerReal).Overhead;

    public OranFraming FramingOf(int prbs, double bytesPerReal) =>
        new(prbs, Math.Round(2 * NrCarrier.SubcarriersPerPrb * bytesPerReal),
            (int?)scenario.Find(BudgetKeys.Mtu) ?? BudgetKeys.UsualMtu);

    /// <summary>What so many of this traffic's bytes per vector need, with their framing.</summary>
    public double BitsPerSecond(double bytesPerVector, TrafficFormula traffic) =>
        bytesPerVector * (1 + OverheadOf(traffic)) * 8 * scenario.SymbolRate;
}
