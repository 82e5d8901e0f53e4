using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>A side that ends with beliefs about the streams' symbols.</summary>
internal interface IFusionSide : IExchangeSide
{
    /// <summary>The fused beliefs, once the batch has ended.</summary>
    Beliefs Result { get; }
}

/// <summary>A cluster's side of a detector. It allocates nothing.</summary>
internal abstract class ClusterSide : IExchangeSide
{
    private LaneArray[] _down = [];

    /// <summary>Works one round and returns the message up. From round 1 on, it is given fusion's last message.</summary>
    public abstract LaneArray[] Work(int round, LaneArray[] down);

    /// <summary>Takes a child's message that is passed on, before <see cref="Work"/>. Children are numbered from 0.</summary>
    public virtual void Hear(int child, LaneArray[] message) => throw new NotSupportedException();

    void IExchangeSide.Accept(Phase phase, int source, MessageArray[] message)
    {
        if (phase.IsTowardsFusion)
        {
            Hear(source, (LaneArray[])message);
        }
        else
        {
            _down = (LaneArray[])message;
        }
    }

    MessageArray[] IExchangeSide.Answer(int round) => Work(round, _down);

    void IExchangeSide.End(int round) => _down = [];
}

/// <summary>What fusion knows without being told.</summary>
/// <param name="Layout">The batch of vectors.</param>
/// <param name="Topology">The clusters that take part, and their links.</param>
/// <param name="Noise">N0.</param>
internal sealed record FusionSite(LaneLayout Layout, Topology Topology, LaneArray Noise)
{
    public int Antennas { get; } = Topology.Edges.Sum(edge => edge.View.Antennas);

    /// <summary>For each cluster, the antennas of those before it.</summary>
    public IReadOnlyList<int> FirstAntennas => field ??= CountAntennas();

    /// <summary>Where the batch lies that it works on.</summary>
    public BatchPlace Place { get; set; }

    public FrameStore Frames { get; init; } = FrameStore.None;

    /// <summary>Who serves whom in the batch's frame. Null outside a network.</summary>
    public ServingSets? Serving => Frames.ServingIn(Place.Frame);

    /// <inheritdoc cref="Observation.Feedback"/>
    public LaneArray[]? Feedback { get; set; }

    public ChannelFacts FactsOf(int group) => new(Noise.Reals(group)[0], Antennas);

    private List<int> CountAntennas()
    {
        List<int> firsts = [0];
        foreach (var edge in Topology.Edges)
        {
            firsts.Add(firsts[^1] + edge.View.Antennas);
        }

        return firsts;
    }
}

/// <summary>Fusion's side of a detector. It allocates nothing.</summary>
internal abstract class FusionSide(FusionSite site, int users) : IFusionSide
{
    public Beliefs Result { get; } = new(site.Layout, users);

    protected FusionSite Site { get; } = site;

    protected LaneLayout Layout => Site.Layout;

    /// <summary>Takes a reduce's sum, each cluster's message of a gather, or each child's that is passed on.</summary>
    public abstract void Accept(int round, int source, LaneArray[] message);

    /// <summary>Ends a round. Returns the message down, which after the last round is not sent.</summary>
    public abstract LaneArray[] Complete(int round);

    void IExchangeSide.Accept(Phase phase, int source, MessageArray[] message) =>
        Accept(phase.Round, source, (LaneArray[])message);

    MessageArray[] IExchangeSide.Answer(int round) => Complete(round);

    void IExchangeSide.End(int round)
    {
        Complete(round);
        Result.DiscardUnusable();
    }
}
