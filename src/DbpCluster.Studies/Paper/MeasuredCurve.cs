using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Studies.Paper;

/// <summary>What one receiver of a scenario measured, by rising SNR.</summary>
internal sealed record MeasuredCurve(Scenario Scenario, Receiver Receiver, IReadOnlyList<PointResult> Points)
{
    /// <summary>Null where the curve does not cross the target.</summary>
    public Estimate? SnrAtTarget => Estimate.Of(TargetCrossing.Of(Points, Scenario.Target));

    /// <summary>The rows of a run's results.csv up to <c>stop</c>, each behind its scenario's name and its decoding.</summary>
    /// <remarks>A folder's stored figures are joined into one table, so the columns must be the same in every release.</remarks>
    public static string Csv(IEnumerable<MeasuredCurve> curves)
    {
        var all = new RunTables(Catalogue.BuiltIn, []).Results;
        Column[] columns =
        [
            new("scenario", row => row.Scenario.Name), all.Single(column => column.Name == "decoding"),
            .. all.Take(all.Index().Single(column => column.Item.Name == "stop").Index + 1),
        ];
        return CsvTable.Text(
            columns.Select(column => column.Name),
            curves.SelectMany(
                curve => curve.Points, (curve, point) => columns.Select(column => column.Cell(new Row(curve.Scenario, point)))));
    }
}
