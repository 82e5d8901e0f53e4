using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>Stage 2: the simulated world between users and antennas, at one SNR. It alone draws H and the noise.</summary>
/// <param name="model">Where H comes from.</param>
/// <param name="grid">The frame.</param>
/// <param name="levels">The streams' nominal powers, and the thermal noise.</param>
/// <param name="drift">How H varies within a block.</param>
/// <param name="pilots">Whether the users send pilots. Otherwise each cluster is given its H.</param>
/// <param name="settings">Interference and converters.</param>
/// <param name="seed">The scenario's seed.</param>
/// <param name="split">What the clusters receive beside the data.</param>
/// <param name="sounded">With beams, the model that also has the channel at the time of their sounding.</param>
/// <param name="kept">The users' signals from earlier points.</param>
internal sealed class SimulatedRadio(
    ChannelModel model, FrameGrid grid, PowerLevels levels, FrameDrift drift, bool pilots, FrontEndSettings settings, long seed,
    SplitSetup split, ChannelModel? sounded, KeptSignals? kept)
{
    private readonly (Propagation Users, Interferers? Others) _channels =
        (settings.Interferers > 0 ? new Interferers(model, grid, levels, settings, seed) : null) is var others
        && split.InterferesWithPilotSymbols
            ? (new SlotPropagation(
                (SelectiveChannel)model, levels, grid, drift, pilots, seed, (SlotPropagation)others!.Channel, kept),
                others)
            : (Propagation.Through(model, levels, grid, drift, pilots, seed, kept), others);

    public FrameGrid Grid => grid;

    public PowerLevels Levels => levels;

    public FrameDrift Drift => drift;

    public bool HasPilots => pilots;

    /// <summary>Whether a cluster is given the very H that its samples meet.</summary>
    public bool GivesTrueChannel => !pilots && !model.IsAged;

    public FrontEndSettings Settings => settings;

    /// <summary>Between the users and the antennas, in both directions.</summary>
    public Propagation UserChannel => _channels.Users;

    public SplitSetup Split => split;

    /// <summary>The users' channel at the time of the sounding from which beams are chosen. Null without beams.</summary>
    public Propagation? SoundedChannel { get; } =
        sounded is null ? null : Propagation.Through(sounded, levels, grid, drift, pilots: false, seed);

    /// <summary>Null if there are none.</summary>
    public Interferers? Interferers => _channels.Others;

    public CounterRandom Random(in BlockGroup group, Purpose purpose) => CounterRandom.For(seed, group.Drop.Frame, purpose);

    /// <summary>The memory that each thread needs for a cluster, made anew so that it can be measured.</summary>
    public object CreateScratch(int antennas) =>
        (UserChannel.CreateScratch(antennas), Interferers?.Channel.CreateScratch(antennas));
}
