using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>A detector cut in two at the interconnect: what a cluster does, what fusion does, and what passes between.</summary>
/// <remarks>
/// In each round every cluster sends a message up. After each round but the last, fusion sends all clusters one message
/// down. The halves know nothing of bytes or networks, so the library and the emulator run the same code.
/// </remarks>
internal abstract class Exchange(DetectorSetup setup)
{
    public DetectorSetup Setup { get; } = setup;

    /// <summary>Messages up, for each cluster and batch of vectors.</summary>
    public virtual int Rounds => 1;

    /// <summary>What fusion sends between rounds.</summary>
    public virtual Field[] Down => [];

    protected int Users => Setup.Users;

    /// <summary>What a cluster of so many antennas sends in a round.</summary>
    public abstract Field[] Up(int round, int antennas);

    /// <summary>What a cluster keeps from one round to the next, beyond H and y.</summary>
    public virtual Field[] Kept(int antennas) => [];

    /// <summary>The half that works on whatever <paramref name="cluster"/> holds when round 0 is asked for.</summary>
    public abstract IClusterHalf CreateClusterHalf(Observation cluster);

    public abstract FusionHalf CreateFusionHalf(FusionSite site);
}

/// <summary>What fusion knows without being told.</summary>
/// <param name="Layout">The batch of vectors.</param>
/// <param name="Clusters">The sizes of the clusters that take part.</param>
/// <param name="Noise">N0.</param>
internal sealed record FusionSite(LaneLayout Layout, IReadOnlyList<int> Clusters, LaneArray Noise)
{
    public int Antennas { get; } = Clusters.Sum();

    public ChannelFacts FactsOf(int group) => new(Noise.Reals(group)[0], Antennas);
}

/// <summary>A cluster's half of an exchange. It is reused for batch after batch, and allocates nothing.</summary>
internal interface IClusterHalf
{
    /// <summary>Works one round, given fusion's last message, and returns the message up. It is valid until the next call.</summary>
    LaneArray[] Work(int round, LaneArray[] down);
}

/// <summary>Fusion's half of an exchange. It is reused for batch after batch, and allocates nothing.</summary>
internal abstract class FusionHalf(FusionSite site, int users)
{
    /// <summary>The fused beliefs, once the last round is complete.</summary>
    public Beliefs Result { get; } = new(site.Layout, users);

    protected FusionSite Site { get; } = site;

    protected LaneLayout Layout => Site.Layout;

    /// <summary>Takes a cluster's message. Clusters come in order, from 0, so that sums round alike in every run.</summary>
    public abstract void Accept(int round, int cluster, LaneArray[] up);

    /// <summary>Ends a round. Returns the message down, which after the last round is not sent.</summary>
    public abstract LaneArray[] Complete(int round);

    protected static void Accumulate(int cluster, LaneArray term, LaneArray sum)
    {
        if (cluster == 0)
        {
            sum.All.Clear();
        }

        sum.Add(term);
    }
}
