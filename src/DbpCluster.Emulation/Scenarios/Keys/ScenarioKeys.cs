using DbpCluster.Phy;

namespace DbpCluster.Emulation.Scenarios.Keys;

/// <summary>The keys of a scenario. The reader, <c>--set</c>, the writer and the JSON schema all use these tables.</summary>
internal static class ScenarioKeys
{
    public const string TopName = "scenario";
    public const int MostReceivers = 100;
    public const int LongestName = 1000;

    // So that the bits of a point can be counted in 64 bits.
    public const long MostFrames = long.MaxValue / (1 << 28);

    public static readonly Key<string> Name =
        new("name", Rules.Text(LongestName), "The run's name, in its folder's name and its report.") { IsText = true };

    public static readonly Key<long> Antennas =
        new("antennas", Rules.Whole(1, SystemLimits.Antennas), "N, the antennas of all clusters.");

    public static readonly Key<long> Users = new("users", Rules.Whole(1, SystemLimits.Users), "K, the single-antenna users.");

    public static readonly Key<ClusterLayout> Clusters =
        new("clusters", ListRules.Clusters, "A count of equal antenna clusters, or their sizes.");

    public static readonly Key<Constellation> Modulation =
        new("modulation", Rules.Choice(Constellation.All, constellation => constellation.Name), "Every user's constellation.");

    public static readonly Key<Code> Code = new("code", Rules.Choice<Code>(), "The rate-1/2 convolutional code, or none.");

    public static readonly Key<Decoding> Decoding =
        new("decoding", Rules.Choice<Decoding>(), "Whether the Viterbi decoder takes the LLRs or only their signs.");

    public static readonly Key<long> FrameSymbols =
        new("frame_symbols", Rules.Whole(1, 65_536), "Symbol vectors in a frame, which carries one block of each user.");

    public static readonly Key<IReadOnlyList<double>> SnrDb =
        new("snr_db", ListRules.SnrPoints, "The SNR points, per receive antenna: a number, a list or a range.");

    public static readonly Key<Csi> Csi =
        new("csi", Rules.Choice<Csi>(), "Whether each cluster knows its channel, or estimates it from pilots.");

    public static readonly Key<long> BlockErrors =
        new("block_errors", Rules.Whole(1, 1_000_000_000_000), "A point ends once it has so many block errors.");

    public static readonly Key<long> MinFrames = new("min_frames", Rules.Whole(0, MostFrames), "The fewest frames of a point.");

    public static readonly Key<long> MaxFrames = new("max_frames", Rules.Whole(1, MostFrames), "The most frames of a point.");

    public static readonly SectionKey Stop = new("stop", "When a point ends.", [BlockErrors, MinFrames, MaxFrames]);

    public static readonly Key<double> TargetBer =
        new("target_ber", Rules.Number(0, 0.5, aboveLeast: true), "The BER at which the summary and the report compare receivers.");

    public static readonly Key<double> Rate =
        new("rate", Rules.Rate(1e3, 1e14), "Bits a second, such as 200Mbit. Default: no limit.");

    public static readonly Key<TimeSpan> Delay = new("delay", Rules.Time(TimeSpan.FromSeconds(60)), "One way, such as 2ms.");

    public static readonly SectionKey Link = new("link", "Slows each link of the emulator, in each direction.", [Rate, Delay]);

    public static readonly Key<OnLoss> OnLoss =
        new("on_loss", Rules.Choice<OnLoss>(), "Whether fusion waits for a lost cluster, or fuses the others without it.");

    public static readonly Key<double> WaitSeconds =
        new("wait_seconds", Rules.Number(0, 1e6, aboveLeast: true), "How long to wait for a missing node before failing.");

    public static readonly Key<double> SymbolRate =
        new("symbol_rate", Rules.Number(1, 1e12), "Symbol vectors a second of the carrier whose bandwidth needs are reported.");

    public static readonly Key<long> Seed = new("seed", Rules.Whole(0, long.MaxValue), "Fixes every bit, channel and noise sample.");

    public static readonly SectionKey Top = new(
        TopName,
        "What DbpCluster emulates. Every key is optional.",
        [
            Name, Antennas, Users, Clusters, Modulation, Code, Decoding, FrameSymbols, SnrDb, ChannelKeys.Channel, Csi,
            ReceiverKeys.Receivers, Stop, TargetBer, Link, OnLoss, WaitSeconds, SymbolRate, Seed,
            new Key<string>("$schema", Rules.Text(LongestName), "Where an editor finds this schema. It has no effect on a run."),
        ]);
}
