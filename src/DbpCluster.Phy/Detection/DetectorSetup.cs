namespace DbpCluster.Phy.Detection;

/// <summary>Everything that a detector's kernels are built from.</summary>
/// <param name="Users">K.</param>
/// <param name="Prior">What a symbol may be.</param>
/// <param name="Options">The options, with the detector's defaults filled in.</param>
internal sealed record DetectorSetup(int Users, Prior Prior, DetectorOptions Options)
{
    public int Iterations { get; } = Options.Iterations ?? 1;

    public float Damping { get; } = (float)(Options.Damping ?? 1);

    public int Rounds { get; } = Options.Rounds ?? 1;

    /// <summary>The error that the number format adds to a value on a link, as a share of the values' RMS.</summary>
    public float QuantizationError { get; init; }
}
