using DbpCluster.Phy.Link;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels;

/// <summary>Where H comes from. An entry depends on its antenna's place in the whole array, never on the partition.</summary>
/// <remarks>It is a <see cref="FlatChannel"/> or a <see cref="Selective.SelectiveChannel"/>.</remarks>
internal abstract class ChannelModel
{
    /// <summary>The root mean square of H's entries. What is drawn is H divided by it.</summary>
    public virtual double Rms => 1;

    /// <summary>Whether its users differ in power, from each other or from draw to draw.</summary>
    public virtual bool HasOwnPowers => false;

    /// <summary>Then this is each user's mean power in one coherence block, as the base station knows it.</summary>
    public virtual double[] PowersOf(long seed, long frame, int block, int users) => throw new NotSupportedException();

    /// <summary>The channel of senders in other cells, beside so many users, and the seed to draw it with.</summary>
    public virtual (ChannelModel Model, long Seed) OfInterferers(int users, long seed) =>
        (this, CounterRandom.SeedFrom(seed, Purpose.Interferers));

    /// <summary>The steps that make a cluster's H and y from this channel. The first is an <see cref="IPropagation"/>.</summary>
    public abstract ILinkStep[] Steps(LinkLevels levels, FrameGrid grid, bool pilots);
}
