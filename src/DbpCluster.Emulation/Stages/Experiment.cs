using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Link;

namespace DbpCluster.Emulation.Stages;

/// <summary>A scenario made ready to compute with: its frames and its channel.</summary>
/// <param name="scenario">The scenario.</param>
/// <param name="stored">For a channel from a file: all rows at fusion, and a cluster's own at its node.</param>
internal sealed class Experiment(Scenario scenario, ChannelRows? stored)
{
    public Scenario Scenario { get; } = scenario;

    public ChannelRows? Stored { get; } = stored;

    /// <summary>Sentences on what makes the results doubtful, known before any frame is run.</summary>
    public IReadOnlyList<string> Cautions { get; init; } = [];

    public SentFrames Frames { get; } = new(scenario.CreateFrameFormat(), scenario.Seed);

    /// <summary>Reads the scenario's channel file, if it has one.</summary>
    /// <exception cref="Phy.BadInputException">The file does not hold a channel for this scenario.</exception>
    public static Experiment Load(Scenario scenario)
    {
        var (rows, _, cautions) = scenario.Files.Any() ? StoredChannel.Load(scenario) : (null, "", []);
        return new(scenario, rows) { Cautions = [.. cautions, .. CautionsOf(scenario)] };
    }

    /// <summary>Those that the scenario gives by itself.</summary>
    public static IEnumerable<string> CautionsOf(Scenario scenario)
    {
        if (scenario.Csi == Csi.Pilots && scenario.Users > scenario.Coherence)
        {
            yield return $"The pilots take {scenario.Users} vectors, one a user, but the channel holds for {scenario.Coherence}. "
                + "They are emulated as if they fitted, so no real link would do as well. "
                + "Raise channel.coherence and frame_symbols.";
        }

        if (scenario.Budget is { Latency: not null, ModelsLatency: false })
        {
            yield return "The limit on latency has no effect, since links have no rate and no delay. "
                + "Give budget.link or budget.hop_delay.";
        }
    }

    public Uplink UplinkAt(double snrDb) => new(
        Scenario.Channel.Create(new ChannelSetup(Scenario.ChannelOptions, Scenario.Grid, Stored)),
        Uplink.Powers(Scenario.Users, Scenario.Get(ChannelKeys.PowerSpreadDb)),
        Scenario.Grid, snrDb, Scenario.Csi == Csi.Pilots, Scenario.Seed);
}
