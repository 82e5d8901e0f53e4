using DbpCluster.Emulation.Scenarios;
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

    public SentFrames Frames { get; private init; } = new(scenario.CreateFrameFormat(), scenario.Seed);

    /// <summary>Reads the scenario's channel file, if it has one.</summary>
    /// <exception cref="Phy.BadInputException">The file does not hold a channel for this scenario.</exception>
    public static Experiment Load(Scenario scenario)
    {
        var (rows, cautions) = scenario.Channel.Model == ChannelKind.File ? StoredChannel.Load(scenario) : (null, []);
        if (scenario.Csi == Csi.Pilots && scenario.Users > scenario.Coherence)
        {
            cautions.Add(
                $"The pilots take {scenario.Users} vectors, one a user, but the channel holds for {scenario.Coherence}. "
                + "They are emulated as if they fitted, so no real link would do as well. "
                + "Raise channel.coherence and frame_symbols.");
        }

        return new(scenario, rows) { Cautions = cautions };
    }

    public Experiment With(ChannelRows rows) => new(Scenario, rows) { Frames = Frames };

    public Uplink UplinkAt(double snrDb) => new(
        CreateChannel(), Uplink.Powers(Scenario.Users, Scenario.Channel.PowerSpreadDb), Scenario.Coherence, snrDb, Scenario.Csi == Csi.Pilots, Scenario.Seed);

    private ChannelModel CreateChannel() => Scenario.Channel.Model switch
    {
        ChannelKind.Rayleigh => new RayleighChannel(),
        ChannelKind.Awgn => new AwgnChannel(),
        ChannelKind.Correlated => new CorrelatedChannel(Scenario.Channel.Rho),
        ChannelKind.Rician => new RicianChannel(Scenario.Channel.KFactorDb),
        _ => new SampledChannel(
            Stored ?? throw new InvalidOperationException("The channel file's rows have not come."), Scenario.Channel.Normalize, Scenario.CoherenceBlocksPerFrame),
    };
}
