using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Studies.Paper;

/// <summary>What one receiver of a scenario measured, by rising SNR.</summary>
internal sealed record Curve(Scenario Scenario, Receiver Receiver, IReadOnlyList<PointResult> Points)
{
    /// <summary>Null where the curve does not cross the target.</summary>
    public Estimate? SnrAtTarget => Estimate.Of(SnrAtBer.Of(Points, Scenario.TargetBer));

    /// <summary>The rows of a run's results.csv, each behind its scenario's name and its decoding.</summary>
    public static string Csv(IEnumerable<Curve> curves)
    {
        var rows = curves.SelectMany(curve => curve.Points.Select(point => new RunTables.Row(curve.Scenario, point))).ToList();
        var origins = new CsvTable<RunTables.Row>(
            ("scenario", row => row.Scenario.Name),
            ("decoding", row => row.Scenario.Code == Code.None ? null : FolderJson.NameOf(row.Scenario.Decoding)));
        return string.Concat(
            Lines(origins.Text(rows)).Zip(Lines(RunTables.Results.Text(rows)), (left, right) => $"{left},{right}\n"));

        static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
