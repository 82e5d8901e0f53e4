using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// A detector or a precoder cut in two at the interconnect: what a cluster does, what fusion does, and the phases between.
/// </summary>
/// <remarks>The halves know nothing of bytes or networks, so the library and the emulator run the same code.</remarks>
internal abstract class Exchange(DetectorSetup setup)
{
    private Phase[]? _phases;

    public DetectorSetup Setup { get; } = setup;

    /// <summary>The number formats, the slices, the traffic formula and the transport all follow from these.</summary>
    /// <remarks>Nodes tell phases apart by identity, so threads that ask at once must all get the same list.</remarks>
    public IReadOnlyList<Phase> Phases => _phases ?? LazyInitializer.EnsureInitialized(ref _phases, () => [.. ListPhases()]);

    /// <summary>The times that fusion works on a batch.</summary>
    public int Rounds => Phases[^1].Round + 1;

    /// <summary>
    /// The first step towards fusion: 0, or 1 where fusion begins. The phases go up and down in turn, and end up.
    /// </summary>
    public int FirstStepUp => Phases[0].IsTowardsFusion ? 0 : 1;

    /// <summary>Whether the halves decide as they go what they send, and for how many rounds, as a plug-in's do.</summary>
    /// <remarks>
    /// Then the last two phases repeat until fusion has no answer, and each message says what it holds. The phases' fields
    /// are only a guess, by which slices and credit are sized.
    /// </remarks>
    public virtual bool IsOpenEnded => false;

    /// <summary>Whether its halves take one N0 for a batch, so that blocks with another are scaled to it.</summary>
    public virtual bool TakesOneNoise => false;

    protected int Users => Setup.Users;

    /// <summary>The phase at this step of a batch, counted from 0.</summary>
    public Phase PhaseAt(int step) => Phases[step < Phases.Count ? step : Phases.Count - 2 + ((step - Phases.Count) % 2)];

    /// <summary>Starts whatever the halves need beyond this process, so that the first batch does not wait for it.</summary>
    public virtual void Prepare()
    {
    }

    /// <summary>What a cluster keeps from one round to the next, beyond H and y.</summary>
    public virtual Field[] Kept(int antennas) => [];

    /// <summary>The half that works on whatever <paramref name="cluster"/> holds when round 0 is asked for.</summary>
    public abstract IHalf CreateClusterHalf(Observation cluster);

    public abstract IFusionHalf CreateFusionHalf(FusionSite site);

    protected abstract IEnumerable<Phase> ListPhases();
}
