namespace DbpCluster.Phy.Interconnect;

/// <summary>The order of a batch's phases. A step is a place in it, counted from 0. Steps go up and down in turn.</summary>
/// <param name="phases">The phases.</param>
/// <param name="repeats">Whether the last two repeat until fusion has no answer.</param>
internal sealed class PhaseSequence(IReadOnlyList<Phase> phases, bool repeats = false)
{
    public IReadOnlyList<Phase> Phases => phases;

    public int Rounds => phases[^1].Round + 1;

    /// <summary>The first step towards fusion: 0, or 1 where fusion begins.</summary>
    public int FirstStepUp => phases[0].IsTowardsFusion ? 0 : 1;

    public Phase this[int step] => phases[IndexOf(step)];

    public bool Has(int step) => repeats || step < phases.Count;

    /// <summary>The place of a step's phase in <see cref="Phases"/>.</summary>
    public int IndexOf(int step) => step < phases.Count ? step : phases.Count - 2 + ((step - phases.Count) % 2);
}
