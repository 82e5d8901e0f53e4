using DbpCluster.Emulation.Values;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys under <c>budget</c>.</summary>
internal static class BudgetKeys
{
    public const int UsualMtu = 9000;

    public static readonly KeyTable Table = new();

    public static readonly Key<double> Link =
        Add("link", Rules.Rate(1e3, 1e15), "What one link carries each way, such as 25Gbit.");

    public static readonly Key<double> FusionLink =
        Add("fusion_link", Rules.Rate(1e3, 1e15), "What fusion can take in from all its links, and in a downlink also send out.");

    public static readonly Key<double> Overhead = Table.Add(new Key<double>(
        "budget.overhead", Rules.Number(0, 1), "Framing, as a share of the payload, such as 0.05. Default: 0.")
    { Effect = Effect.Figures, InEffect = scenario => scenario.Find(Framing!) is null ? scenario.Find(Overhead!) : null });

    public static readonly Key<string> Framing = Add(
        "framing", Rules.Choice(["oran"], name => name), "Works out the overhead from O-RAN's headers, in place of overhead.");

    public static readonly Key<int> Mtu = Table.Add(new Key<int>(
        "budget.mtu", Rules.Count(128, 9216),
        $"The most bytes of an O-RAN packet, without Ethernet's header. Default: {UsualMtu}.")
    { Effect = Effect.Figures, Default = scenario => scenario.Find(Framing) is null ? null : UsualMtu });

    public static readonly Key<TimeSpan> HopDelay =
        Add("hop_delay", Rules.Time(TimeSpan.FromSeconds(60)),
            "What each link adds to a message's time, such as 5us. Default: 0.");

    public static readonly Key<TimeSpan> Latency =
        Add("latency", Rules.Time(TimeSpan.FromSeconds(60)), "The limit on the modelled latency, such as 500us.");

    public static readonly Key<int> AntennasPerCluster =
        Add("antennas_per_cluster", Rules.Count(1, SystemLimits.Antennas), "The limit on the antennas of one node.");

    private static Key<T> Add<T>(string name, Rule<T> rule, string description)
        where T : notnull => Table.Add(new Key<T>($"budget.{name}", rule, description) { Effect = Effect.Figures });
}
