using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys of a scenario, in the order in which they are written. Each is declared here and nowhere else.</summary>
internal static class ScenarioKeys
{
    public const string TopName = "scenario";
    public const int MostReceivers = 100;
    public const int MostPoints = 100_000;
    public const int CurrentFormat = 4;
    public const int LongestName = 1000;
    public const int LongestFrame = 65_536;

    public static readonly KeyTable Table = new();

    private static readonly double[] PaperSnrs = [-2, -1, 0, 1], UsualPowers = [20];

    public static readonly Key<string> Name = Table.Add(new Key<string>(
        "name", Rules.Text(LongestName), "scenario", "The run's name, in its folder's name and its report.")
    { IsText = true, Effect = Effect.None });

    public static readonly Key<int> Antennas =
        Table.Add(new Key<int>("antennas", Rules.Count(1, SystemLimits.Antennas), 120, "N, the antennas of all clusters."));

    public static readonly Key<int> Users =
        Table.Add(new Key<int>("users", Rules.Count(1, SystemLimits.Users), "The users. Each sends one block in a frame.")
        { Default = scenario => scenario.Channel.OnlyUsers ?? 16 });

    public static readonly Key<int> Layers = Table.Add(new Key<int>(
        "layers", Rules.Count(1, SystemLimits.Layers), 1, "Each user's antennas and streams. K is users times layers."));

    public static readonly Key<ClusterLayout> Clusters =
        Table.Add(new Key<ClusterLayout>("clusters", ListRules.Clusters, "A count of equal antenna clusters, or their sizes.")
        { Default = scenario => new ClusterLayout(UsualClusters(scenario), []) });

    public static readonly Key<TopologyKind> Topology = Table.Add(TopologyKeys.Topology);

    public static readonly Key<int> FanIn = Table.Add(TopologyKeys.FanIn);

    public static readonly Key<Constellation> Modulation = Table.Add(new Key<Constellation>(
        "modulation", Rules.Choice(Constellation.All, constellation => constellation.Name), "Every user's constellation.")
    {
        Default = scenario => scenario.CreateCode().Constellation ?? Constellation.Of(Phy.Modulation.Qam16),
        Follows = scenario => scenario.CreateCode().Constellation is not null,
    });

    public static readonly Key<CodeKind> Code = Table.Add(new Key<CodeKind>(
        "code", Rules.Choice(Catalogue.Codes), Catalogue.Codes.Default, "The channel code of each user's block."));

    /// <summary>A code's option may stand beside any code. It takes effect only with a code that has it.</summary>
    public static readonly IReadOnlyList<ValueKey> CodeOptions = Table.AddAll(
        from option in Catalogue.Codes.Options
        select OptionKeys.Of(
            option, Code,
            scenario => scenario.Code.Defaults.Find(option.Name) ?? Catalogue.Codes.Default.Defaults.Find(option.Name),
            scenario => scenario.CodeOptions.Find(option.Name)));

    public static readonly SectionKey Carrier = Table.Add(
        new SectionKey(CarrierKeys.Section, "Makes the frame a slot of a 5G NR carrier.", CarrierKeys.Table.Keys)
        { Shorthand = CarrierKeys.Bandwidth.Name });

    public static readonly Key<int> FrameSymbols = Table.Add(new Key<int>(
        "frame_symbols", Rules.Count(1, LongestFrame), "Symbol vectors in a frame, which carries one block of each user.")
    { Default = scenario => UsualFrame(scenario), Follows = scenario => scenario.HasCarrier });

    public static readonly Key<IReadOnlyList<double>> SnrDb = Table.Add(new Key<IReadOnlyList<double>>(
        "snr_db", ListRules.SnrPoints,
        "The SNR points, per receive antenna: a number, a list, a range or auto. Default: auto, except for the paper's system.")
    { Default = scenario => scenario.IsNetwork ? null : PaperSnrs, Effect = Effect.None });

    public static readonly Key<IReadOnlyList<double>> PowerDbm = Table.Add(new Key<IReadOnlyList<double>>(
        "power_dbm", ListRules.SnrPoints, "Of the model cell-free, in place of snr_db: each user's power. Default: 20.")
    { Default = scenario => scenario.IsNetwork ? UsualPowers : null, Effect = Effect.None });

    public static readonly SectionKey Channel = Table.Add(
        new SectionKey(ChannelKeys.Section, "The channel between users and antennas.", ChannelKeys.Table.Keys)
        { Shorthand = ChannelKeys.Model.Name });

    public static readonly Key<Csi> Csi = Table.Add(new Key<Csi>(
        "csi", Rules.Choice<Csi>(), Scenarios.Csi.Perfect,
        "Whether each cluster knows its channel, or estimates it from pilots."));

    public static readonly Key<int> Pilots = Table.Add(new Key<int>(
        "pilots", Rules.Count(1, SystemLimits.Users),
        "The orthogonal pilots. Fewer than the users are shared. Default: one per stream.")
    { InEffect = scenario => scenario.Csi == Scenarios.Csi.Pilots || scenario.IsNetwork ? scenario.Pilots : null });

    public static readonly Key<TimeSpan> CsiAge = Table.Add(new Key<TimeSpan>(
        "csi_age", Rules.Time(TimeSpan.FromSeconds(1)),
        "How old the sounding is from which a downlink precodes, or beams are chosen. Default: 5ms.")
    {
        Default = scenario => scenario.UsesSounding ? TimeSpan.FromMilliseconds(5) : null,
        InEffect = scenario => scenario.UsesSounding ? scenario.CsiAge : null,
    });

    public static readonly Key<Direction> Direction = Table.Add(new Key<Direction>(
        "direction", Rules.Choice<Direction>(), Scenarios.Direction.Uplink,
        "Whether the base station receives or sends. Default: uplink."));

    public static readonly SectionKey Interference = Table.Add(
        new SectionKey(FrontEndKeys.Section, "Interferers in other cells, in an uplink.", FrontEndKeys.Table.Keys));

    public static readonly Key<object> AdcBits = Table.Add(FrontEndKeys.AdcBits);

    public static readonly SectionKey Receivers = Table.Add(ReceiverKeys.ListOf(DetectorCatalogue.BuiltIn));

    public static readonly SectionKey Precoders = Table.Add(ReceiverKeys.PrecoderListOf(PrecoderCatalogue.BuiltIn));

    public static readonly SectionKey Stop =
        Table.Add(new SectionKey("stop", "When a point ends.", StopKeys.Table.Keys));

    public static readonly Key<double> TargetBer = Table.Add(new Key<double>(
        "target_ber", Rules.Number(0, 0.5, aboveLeast: true), "The BER at which the summary and the report compare receivers.")
    { Default = scenario => scenario.Find(TargetBler!) is null ? 1e-3 : null, Effect = Effect.None });

    public static readonly Key<double> TargetBler = Table.Add(new Key<double>(
        "target_bler", Rules.Number(0, 1, aboveLeast: true), "A block error rate to compare them at, in place of target_ber.")
    { Effect = Effect.None });

    public static readonly SectionKey Link = Table.Add(
        new SectionKey("link", "Slows each link of the emulator, in each direction.", LinkKeys.Table.Keys));

    public static readonly SectionKey Budget = Table.Add(new SectionKey(
        "budget", "The hardware that a receiver should fit. It changes no count.", BudgetKeys.Table.Keys));

    public static readonly Key<OnLoss> OnLoss = Table.Add(new Key<OnLoss>(
        "on_loss", Rules.Choice<OnLoss>(), Scenarios.OnLoss.Wait,
        "Whether fusion waits for a lost cluster, or fuses the others without it.")
    { Effect = Effect.Figures });

    public static readonly Key<double> WaitSeconds = Table.Add(new Key<double>(
        "wait_seconds", Rules.Number(0, 1e6, aboveLeast: true), 120, "How long to wait for a missing node before failing.")
    { Effect = Effect.None });

    public static readonly Key<double> SymbolRate = Table.Add(new Key<double>(
        "symbol_rate", Rules.Number(1, 1e12), "Symbol vectors per second of the carrier whose bandwidth needs are reported.")
    {
        Default = scenario => scenario.Carrier?.SymbolRate ?? 35.616e6,
        Follows = scenario => scenario.HasCarrier,
        Effect = Effect.Figures,
    });

    public static readonly Key<long> Seed =
        Table.Add(new Key<long>("seed", Rules.Whole(0, long.MaxValue), 1, "Fixes every bit, channel and noise sample."));

    public static readonly Key Sweep = Table.Add(new OtherKey(
        "sweep", "Keys as --set takes them, each with a list or a range of values. Every combination is run.",
        () => new()
        {
            ["type"] = "object",
            ["additionalProperties"] =
                SchemaParts.AnyOf(new() { ["type"] = "array", ["minItems"] = 1 }, RangeRule.OfSweep.Schema()),
        }));

    public static readonly Key FormatVersion = Table.Add(new OtherKey(
        "format_version", "A run stores it with a sweep, so that omitted keys keep their defaults in later releases.",
        Rules.Count(1, CurrentFormat).Schema));

    public static readonly Key Schema = Table.Add(new OtherKey(
        "$schema", "Where an editor finds this schema. It has no effect on a run.", Rules.Text(LongestName).Schema));

    /// <summary>A network has all its listed sites, or else the largest grid whose sites have four antennas or more.</summary>
    private static int UsualClusters(Scenario scenario) => !scenario.IsNetwork ? Math.Min(3, scenario.Antennas)
        : scenario.ChannelOptions.Get(CellFreeKeys.Sites) is Places { Listed.Count: > 0 and var sites } ? sites
        : (int)Math.Pow(Math.Max(Math.Floor(Math.Sqrt(scenario.Antennas / CellFreeKeys.UsualAntennasAtSite)), 1), 2);

    private static int UsualFrame(Scenario scenario) => scenario.HasCarrier ? scenario.Grid.Vectors
        : (int)Math.Clamp(
            scenario.IsNetwork ? (long)CellFreeKeys.UsualBlocks * scenario.Get(ChannelKeys.Coherence) : 0, 256, LongestFrame);
}
