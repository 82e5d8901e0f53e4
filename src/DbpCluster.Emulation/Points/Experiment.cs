using System.Runtime.CompilerServices;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Channels.Stored;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Scoring;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.Points;

/// <summary>A scenario made ready to compute with: its frames and its channel.</summary>
/// <param name="scenario">The scenario.</param>
/// <param name="stored">For a channel from a file: all rows at fusion, and a cluster's own at its node.</param>
internal sealed class Experiment(Scenario scenario, ChannelRows? stored)
{
    // With more, the interference between symbols would be within about 20 dB of the signal.
    private const double MostPowerBeyondPrefix = 0.01;

    private const int FewestBlocksInDrop = 8;
    private const int FewestKeptFrames = 10;

    // By the keys of the frames. Finding them takes as long as a short point, and the curves of a sweep often share them.
    private static readonly Memo<string, StrongBox<DriftParts[]>> KnownDriftParts = new(_ => new());

    public Scenario Scenario { get; } = scenario;

    public ChannelRows? Stored { get; } = stored;

    /// <summary>Sentences on what makes the results doubtful, known before any frame is run.</summary>
    public IReadOnlyList<string> Cautions { get; init; } = [];

    /// <summary>Sentences that say what was done with the input, and are no cause for doubt.</summary>
    public IEnumerable<string> Notes => Stored is null ? [] : [StoredChannel.Levels(Scenario, ChannelSetup)];

    public ChannelSetup ChannelSetup => SetupOf(Scenario, Stored);

    public SentFrames Frames { get; } = new(scenario.CreateFrameFormat(), scenario.Grid, scenario.Seed);

    public FrameGrid Grid { get; } = scenario.Grid;

    /// <summary>The channel outside a network. Its points share what it has worked out.</summary>
    private ChannelModel Model => field ??= ModelOf(Scenario, Stored);

    // They are not known for a channel from a file, since outside beliefs are scored without the file.
    private DriftParts[] DriftPartsOfStreams => field ??= Scenario.IsSelective && !Scenario.Files.Any()
        ? KnownDriftParts[KeysOfFrames].Value ??=
            DriftParts.Of((SelectiveChannel)Model, Grid, Scenario.Antennas, Scenario.StreamCount)
        : [];

    /// <summary>All that its frames and its channel follow from, whatever the receiver and the SNR.</summary>
    private string KeysOfFrames => field ??= string.Join('\n', Scenario.Catalogue.SystemKeys
        .Where(key => key.Effect == Effect.Errors).Select(key => ScenarioWriter.Spelled(key, Scenario.InEffect(key))));

    /// <summary>Reads the scenario's channel file, if it has one.</summary>
    /// <exception cref="Phy.BadInputException">The file does not hold a channel for this scenario.</exception>
    public static Experiment Load(Scenario scenario)
    {
        using var reader = scenario.Files.Any() ? new ChannelReader(scenario) : null;
        var channel = reader?.Read(scenario);
        return new(scenario, channel?.Rows) { Cautions = [.. channel?.Cautions ?? [], .. CautionsOf(scenario, channel?.Rows)] };
    }

    /// <summary>Those that the scenario gives with its channel.</summary>
    public static IEnumerable<string> CautionsOf(Scenario scenario, ChannelRows? stored)
    {
        if (scenario is { IsNetwork: true, Grid.Blocks: < FewestBlocksInDrop and var blocks })
        {
            yield return $"A drop has only {blocks} coherence {(blocks == 1 ? "block" : "blocks")}, "
                + "so a user's results in it still hold some fading. The CDFs are too wide, and se_p5 is too low. "
                + "Raise frame_symbols, or leave it out.";
        }

        if (scenario is { Csi: Csi.Pilots, IsSelective: false, IsNetwork: false } && scenario.Pilots > scenario.Coherence)
        {
            yield return $"The pilots take {scenario.Pilots} vectors"
                + $"{(scenario.Pilots == scenario.StreamCount ? ", one a stream" : "")}, "
                + $"but the channel holds for {scenario.Coherence}. "
                + "They are emulated as if they fitted, so no real link would do as well. "
                + (scenario.HasCarrier ? "Widen carrier.csi_block." : "Raise channel.coherence and frame_symbols.");
        }

        if (!scenario.IsSelective && scenario.ResidualSamples > scenario.Coherence
            && scenario.Receivers.Any(receiver => scenario.SplitOf(receiver) is { IsJoint: true } or { SendsResiduals: true }))
        {
            yield return $"Each block of {scenario.Coherence} vectors has {scenario.ResidualSamples} further samples to estimate "
                + "the interference from. So with samples, beams or joint, most bytes are for those. "
                + "Lower interference.samples, or "
                + (scenario.HasCarrier ? "widen carrier.csi_block." : "raise channel.coherence.");
        }

        if (scenario.Channel == CdlChannel.Kind && scenario is { Layers: > 1, Panel: null or { Polarizations: 1 } })
        {
            yield return "The array has one polarization, so a user's layers are hard to tell apart. "
                + "A real radio has two: give channel.array: {polarizations: 2}.";
        }

        var channel = scenario.IsSelective ? (SelectiveChannel)ModelOf(scenario, stored) : null;
        if (channel?.PowerBeyondPrefix is > MostPowerBeyondPrefix and var late)
        {
            yield return $"{100 * late:F0}% of the channel's power comes later than the cyclic prefix of "
                + $"{1e6 * NrCarrier.CyclicPrefix / scenario.Carrier!.Spacing:F2} us. The interference between symbols is not "
                + "emulated, so no real link would do as well. Lower channel.delay_spread, or take a narrower carrier.spacing.";
        }

        if (scenario.Csi == Csi.Pilots && channel is not null)
        {
            if (!channel.IsResolvedBy(scenario.StreamCount))
            {
                var (noun, keys) = scenario.Layers > 1 ? ("streams", "users or layers") : ("users", "users");
                yield return $"With {scenario.StreamCount} {noun}, each one's pilots lie "
                    + $"{scenario.StreamCount * scenario.Carrier!.Spacing / 1e3} kHz apart, which is too sparse for the "
                    + $"channel's delay spread. The estimates keep an error at any SNR. Lower {keys}, "
                    + "or take a carrier with a narrower spacing.";
            }

            if (!Enumerable.Range(0, scenario.StreamCount).All(channel.IsResolvedInTime))
            {
                yield return "The channel changes too fast for a slot's two pilot symbols, so the estimates keep an error at any "
                    + "SNR, and beliefs may be overconfident. Lower channel.speed_kmh or carrier.frequency.";
            }
        }

        if (scenario.Budget is { Latency: not null, ModelsLatency: false })
        {
            yield return "The limit on latency has no effect, since links have no rate and no delay. "
                + "Give budget.link or budget.hop_delay.";
        }
    }

    public FrameScorer CreateScorer() =>
        new(Frames.Format, Array.ConvertAll(DriftPartsOfStreams, parts => (float)parts.GainError));

    /// <param name="snrDb">The SNR, or in a network the users' power in dBm.</param>
    /// <param name="frontEnd">Null is an ideal one.</param>
    /// <param name="network">The sites, if the scenario has any.</param>
    /// <param name="split">What the clusters receive beside the data, and where the front end runs.</param>
    /// <param name="cache">Only for a radio whose users send <see cref="Frames"/>.</param>
    public RadioChain RadioChainAt(
        double snrDb, FrontEndSettings? frontEnd = null, Network? network = null, SplitSetup? split = null,
        SignalCache? cache = null)
    {
        var model = network is null ? Model : Scenario.Channel.Create(ChannelSetup with { Network = network });

        // The SNR is K/N0 for users of power 1.
        snrDb += network is null ? 0 : (10 * Math.Log10(Scenario.Users)) - network.Area.NoiseDbm;
        var drops =
            new DropSource(model, Scenario.Streams, Scenario.UserPowers, snrDb, Scenario.Seed) { Pilots = Scenario.Pilots };
        var panel = model is SelectiveChannel { Column: { } column }
            ? new PanelStatistics(column, Array.ConvertAll(DriftPartsOfStreams, parts => parts.Rest!))
            : null;
        var sounded =
            split?.Sounding is null ? null : Scenario.Channel.Create(ChannelSetup with { CsiAge = Scenario.CsiAge.TotalSeconds });

        // The keys say nothing of a file's values. Where only a few of many frames fit, keeping them gains nothing.
        var bytes = 2.0 * sizeof(float) * Scenario.Antennas * Grid.Vectors * Math.Min(Scenario.Stop.MaxFrames, FewestKeptFrames);
        var kept = cache is null || Stored is not null || bytes > cache.MostBytes ? null : new KeptSignals(cache, KeysOfFrames);
        return new(model, drops, Grid, Scenario.Csi == Csi.Pilots, Scenario.Seed, frontEnd, panel, split, sounded, kept);
    }

    private static ChannelModel ModelOf(Scenario scenario, ChannelRows? stored) =>
        scenario.Channel.Create(SetupOf(scenario, stored));

    private static ChannelSetup SetupOf(Scenario scenario, ChannelRows? stored) =>
        new(scenario.ChannelOptions, scenario.Grid, stored, scenario.Antennas, scenario.Carrier)
        { Layers = scenario.Layers, CsiAge = scenario.IsDownlink ? scenario.CsiAge.TotalSeconds : 0 };
}
