using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Link;
using DbpCluster.Phy.Link.Impairments;
using DbpCluster.Phy.Link.Slots;

namespace DbpCluster.Emulation.Stages;

/// <summary>A scenario made ready to compute with: its frames and its channel.</summary>
/// <param name="scenario">The scenario.</param>
/// <param name="stored">For a channel from a file: all rows at fusion, and a cluster's own at its node.</param>
internal sealed class Experiment(Scenario scenario, ChannelRows? stored)
{
    // It is not known for a channel from a file, since outside beliefs are scored without the file.
    private readonly Lazy<float> _gainError = new(() =>
        !scenario.Files.Any() && ModelOf(scenario, scenario.Grid, null) is SelectiveChannel model
            ? (float)GainError.Of(model, scenario.Grid, scenario.Antennas)
            : 0);

    public Scenario Scenario { get; } = scenario;

    public ChannelRows? Stored { get; } = stored;

    /// <summary>Sentences on what makes the results doubtful, known before any frame is run.</summary>
    public IReadOnlyList<string> Cautions { get; init; } = [];

    public SentFrames Frames { get; } = new(scenario.CreateFrameFormat(), scenario.Seed);

    public FrameGrid Grid { get; } = scenario.Grid;

    /// <summary>Reads the scenario's channel file, if it has one.</summary>
    /// <exception cref="Phy.BadInputException">The file does not hold a channel for this scenario.</exception>
    public static Experiment Load(Scenario scenario)
    {
        var (rows, _, cautions) = scenario.Files.Any() ? StoredChannel.Load(scenario) : (null, "", []);
        return new(scenario, rows) { Cautions = [.. cautions, .. CautionsOf(scenario, rows)] };
    }

    /// <summary>Those that the scenario gives with its channel.</summary>
    public static IEnumerable<string> CautionsOf(Scenario scenario, ChannelRows? stored)
    {
        if (scenario is { Csi: Csi.Pilots, IsSelective: false } && scenario.Users > scenario.Coherence)
        {
            yield return $"The pilots take {scenario.Users} vectors, one a user, but the channel holds for {scenario.Coherence}. "
                + "They are emulated as if they fitted, so no real link would do as well. "
                + (scenario.HasCarrier ? "Widen carrier.csi_block." : "Raise channel.coherence and frame_symbols.");
        }

        if (scenario is { Csi: Csi.Pilots, IsSelective: true }
            && ModelOf(scenario, scenario.Grid, stored) is SelectiveChannel channel)
        {
            if (!channel.IsResolvedBy(scenario.Users))
            {
                yield return $"With {scenario.Users} users, each one's pilots lie "
                    + $"{scenario.Users * scenario.Carrier!.Spacing / 1e3} kHz apart, which is too sparse for the channel's "
                    + "delay spread. The estimates keep an error at any SNR. Lower users, "
                    + "or take a carrier with a narrower spacing.";
            }

            if (!channel.IsResolvedInTime)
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

    public FrameScorer CreateScorer() => new(Frames.Format, _gainError.Value);

    public Uplink UplinkAt(double snrDb, FrontEndSettings? frontEnd = null) => new(
        ModelOf(Scenario, Grid, Stored), Uplink.Powers(Scenario.Users, Scenario.Get(ChannelKeys.PowerSpreadDb)),
        Grid, snrDb, Scenario.Csi == Csi.Pilots, Scenario.Seed, frontEnd);

    private static ChannelModel ModelOf(Scenario scenario, FrameGrid grid, ChannelRows? stored) =>
        scenario.Channel.Create(new ChannelSetup(scenario.ChannelOptions, grid, stored, scenario.Carrier));
}
