namespace DbpCluster.Phy.Interconnect;

/// <summary>The order of a batch's phases. A step is a place in it, counted from 0. Steps go up and down in turn.</summary>
/// <param name="phases">The phases.</param>
/// <param name="repeats">Whether the last two repeat until a side has no answer.</param>
internal sealed class PhaseSequence(IReadOnlyList<Phase> phases, bool repeats = false)
{
    public IReadOnlyList<Phase> Phases => phases;

    /// <summary>The phases that come before those in the first batch of a frame. Their steps are below 0.</summary>
    public IReadOnlyList<Phase> Preamble { get; init; } = [];

    /// <summary>In a downlink, the phase that follows those, at <see cref="AirStep"/>.</summary>
    public Phase? Air { get; init; }

    /// <summary>Where phases repeat, it lies beyond any that they reach.</summary>
    public int AirStep => repeats ? short.MaxValue : phases.Count;

    public int Rounds => (Air ?? phases[^1]).Round + 1;

    public Phase this[int step] =>
        step < 0 ? Preamble[Preamble.Count + step] : IsAir(step) ? Air! : phases[IndexOf(step)];

    public bool IsAir(int step) => Air is not null && step == AirStep;

    public int FirstStep(bool beginsFrame) => beginsFrame ? -Preamble.Count : 0;

    public bool Has(int step) => repeats || step < phases.Count;

    /// <summary>The place of a step's phase in <see cref="Phases"/>.</summary>
    public int IndexOf(int step) => step < phases.Count ? step : phases.Count - 2 + ((step - phases.Count) % 2);
}
