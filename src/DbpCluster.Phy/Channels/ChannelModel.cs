using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels;

/// <summary>Where H comes from. An entry depends on its antenna's place in the whole array, never on the partition.</summary>
/// <remarks>A model derives from <c>FlatChannel</c> or from <c>SelectiveChannel</c>.</remarks>
internal abstract class ChannelModel : ILargeScaleFading
{
    public virtual double Rms => 1;

    public abstract bool IsPerBlock { get; }

    public virtual bool HasGainsAt(ClusterView cluster) => false;

    public virtual double[] GainsAt(ClusterView cluster, long seed, long frame, int block) => throw new NotSupportedException();

    /// <summary>The channel of senders in other cells, beside so many users, and the seed to draw it with.</summary>
    public virtual (ChannelModel Model, long Seed) OfInterferers(int users, long seed) =>
        (this, CounterRandom.SeedFrom(seed, Purpose.Interferers));
}
