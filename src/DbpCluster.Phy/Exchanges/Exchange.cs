using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// Stage 4: a detector or a precoder cut in two at the interconnect. It has a side for each cluster, a side for fusion, and the
/// phases between them.
/// </summary>
/// <remarks>The sides know nothing of bytes or networks, so the library and the emulator run the same code.</remarks>
internal abstract class Exchange(DetectorSetup setup)
{
    public DetectorSetup Setup { get; } = setup;

    /// <summary>The number formats, the slices, the traffic formula and the transport all follow from these phases.</summary>
    public PhaseSequence Sequence => field ??= new([.. ListPhases()], repeats: IsOpenEnded)
    {
        Preamble = Preamble?.Sequence.Phases ?? [],
    };

    /// <summary>Whether the sides decide as they go what they send, and for how many rounds, as a plug-in's do.</summary>
    /// <remarks>
    /// Then the last two phases repeat until a side has no answer, and each message says what it holds. The phases' fields
    /// are only a guess, by which slices and credit are sized.
    /// </remarks>
    public virtual bool IsOpenEnded => false;

    /// <summary>Whether its sides take one N0 for a batch, so that blocks with another are scaled to it.</summary>
    public virtual bool TakesOneNoise => false;

    /// <summary>Whether, in a network, the links leave out the streams that no cluster below them serves.</summary>
    public virtual bool SendsOnlyServed => true;

    /// <summary>Whether its values per vector go as O-RAN's do: symbol by symbol, with a PRB in each block of a format.</summary>
    public virtual bool IsByPrb => false;

    /// <summary>
    /// What runs before the first batch of each frame, if anything. Its messages are <see cref="FrameValues"/>.
    /// </summary>
    /// <remarks>It ends with fusion's answer. Its sides leave what they have learnt in the <see cref="FrameStore"/>.</remarks>
    public virtual Exchange? Preamble => null;

    /// <summary>K, all streams. A cluster's own are in its view.</summary>
    protected int Streams => Setup.Streams;

    /// <summary>Starts whatever the sides need beyond this process, so that the first batch does not wait for it.</summary>
    public virtual void Prepare()
    {
    }

    /// <summary>What a cluster keeps from one round to the next, beyond H and y.</summary>
    public virtual Field[] Kept(ClusterView cluster) => [];

    /// <summary>The side that works on whatever <paramref name="cluster"/> holds when a batch begins.</summary>
    public abstract IExchangeSide CreateClusterSide(Observation cluster);

    public abstract IExchangeSide CreateFusionSide(FusionSite site);

    protected abstract IEnumerable<Phase> ListPhases();
}
