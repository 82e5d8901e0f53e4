using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Radio;

/// <summary>The true channel between some senders and the antennas, and the thermal noise. All threads share one.</summary>
internal abstract class Propagation
{
    /// <param name="model">Where H comes from.</param>
    /// <param name="levels">The senders' powers and the noise.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="drift">What the receiver knows of how H varies within a block.</param>
    /// <param name="pilots">Whether the senders send pilots. Otherwise a cluster is given H itself.</param>
    /// <param name="seed">That of H and the noise.</param>
    /// <param name="kept">Spares a selective channel the work that an earlier point has done.</param>
    public static Propagation Through(
        ChannelModel model, PowerLevels levels, FrameGrid grid, FrameDrift drift, bool pilots, long seed,
        KeptSignals? kept = null) =>
        model is SelectiveChannel selective
            ? new SlotPropagation(selective, levels, grid, drift, pilots, seed, ofScenario: kept)
            : new FlatPropagation((FlatChannel)model, levels, pilots, seed);

    /// <summary>The uplink: writes a group's y = Hx + n and its pilots into the reception.</summary>
    /// <param name="group">The blocks.</param>
    /// <param name="symbols">x. With null, only pilots are sent.</param>
    /// <param name="reception">Takes what the cluster hears.</param>
    /// <param name="trueChannel">If given, it takes each block's true mean H.</param>
    /// <returns>What to dispose once the pilots have been read, if they are only lent.</returns>
    public abstract IDisposable? Receive(in BlockGroup group, LaneArray? symbols, Reception reception, LaneArray? trueChannel);

    /// <summary>Hx without noise at the samples of each lane's window, as [antenna][sample], for x as [sample][sender].</summary>
    /// <remarks>A channel that ages is taken at the time of its sounding.</remarks>
    public abstract void Sample(
        in BlockGroup group, SampleWindows windows, ReadOnlySpan<ComplexLanes> symbols, Span<ComplexLanes> heard);

    /// <summary>The downlink: Hᵀx, what the users hear of the samples x that one cluster sends.</summary>
    /// <remarks>This takes each block's H for all of its vectors.</remarks>
    public virtual void Radiate(in BlockGroup group, LaneArray trueChannel, LaneArray samples, LaneArray heard)
    {
        for (var tile = group.FirstTile; tile < group.EndTile; tile++)
        {
            LaneMatrix.TransposeTimes(trueChannel.Complexes(group.Index), samples.Complexes(tile), heard.Complexes(tile));
        }
    }

    /// <summary>Adds thermal noise to what some antennas or users hear. In a slot it also divides out the known drift.</summary>
    public abstract void AddNoise(in BlockGroup group, LaneArray heard);

    /// <summary>The memory that each thread needs for a cluster, made anew so that it can be measured.</summary>
    public virtual object? CreateScratch(int antennas) => null;
}
