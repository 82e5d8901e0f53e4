using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>One side of an exchange, as the <see cref="Executor"/> sees it. It is reused for batch after batch.</summary>
internal interface IHalf
{
    /// <summary>
    /// Takes a message. A gather brings each cluster's in order, from 0, and a reduce brings the sum as cluster 0's.
    /// </summary>
    void Accept(int round, int cluster, LaneArray[] message);

    /// <summary>The message to send, valid until the next call.</summary>
    LaneArray[] Answer(int round);

    /// <summary>Follows the last phase.</summary>
    void End(int round);
}

/// <summary>A cluster's half of an exchange. It allocates nothing.</summary>
internal abstract class ClusterHalf : IHalf
{
    private LaneArray[] _down = [];

    /// <summary>Works one round and returns the message up. From round 1 on, it is given fusion's last message.</summary>
    public abstract LaneArray[] Work(int round, LaneArray[] down);

    void IHalf.Accept(int round, int cluster, LaneArray[] message) => _down = message;

    LaneArray[] IHalf.Answer(int round) => Work(round, _down);

    void IHalf.End(int round) => _down = [];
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

/// <summary>Fusion's half of an exchange. It allocates nothing.</summary>
internal abstract class FusionHalf(FusionSite site, int users) : IHalf
{
    /// <summary>The fused beliefs, once the last round is complete.</summary>
    public Beliefs Result { get; } = new(site.Layout, users);

    protected FusionSite Site { get; } = site;

    protected LaneLayout Layout => Site.Layout;

    public abstract void Accept(int round, int cluster, LaneArray[] message);

    /// <summary>Ends a round. Returns the message down, which after the last round is not sent.</summary>
    public abstract LaneArray[] Complete(int round);

    LaneArray[] IHalf.Answer(int round) => Complete(round);

    void IHalf.End(int round)
    {
        Complete(round);
        Result.DiscardUnusable();
    }
}
