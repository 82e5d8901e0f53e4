using DbpCluster.Phy;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>What rises along a curve: the SNR, or in a cell-free network the users' power.</summary>
/// <remarks>In the code, a point's <c>SnrDb</c> is its place on either axis.</remarks>
/// <param name="Key">Lists the points. Its name is also their column's.</param>
/// <param name="Name">As it stands within a sentence.</param>
/// <param name="Unit">Of a point.</param>
internal sealed record CurveAxis(Key<IReadOnlyList<double>> Key, string Name, string Unit)
{
    public static CurveAxis Snr { get; } = new(ScenarioKeys.SnrDb, "SNR", "dB");

    public static CurveAxis Power { get; } = new(ScenarioKeys.PowerDbm, "power", "dBm");

    public static IReadOnlyList<CurveAxis> All { get; } = [Snr, Power];

    /// <summary>Its name at the head of a sentence, a column or an axis.</summary>
    public string Title => char.ToUpperInvariant(Name[0]) + Name[1..];

    /// <summary>The column of summary.csv in which a curve crosses its target.</summary>
    public string ColumnAtTarget => $"{Key.Name}_at_target";

    /// <summary>The axis that all these curves have.</summary>
    /// <exception cref="BadInputException">They have different ones.</exception>
    public static CurveAxis Shared(IEnumerable<Scenario> curves) =>
        curves.Select(curve => curve.Axis).Distinct().ToList() is [var only] ? only : throw new BadInputException(
            "The model cell-free has curves over power_dbm, and the other models over snr_db. "
            + "So they cannot share a run, a report or a plot.");
}
