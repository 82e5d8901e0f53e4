using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>The long tables at the end of the page.</summary>
internal static class PageTables
{
    public const int MostCurves = 300;

    private const int MostPoints = 2000;

    /// <summary>In a sweep of the MCS, the reader must open this table to see it.</summary>
    public static Html Points(Comparison page)
    {
        var shown = page.Curves.Take(MostCurves).ToList();
        var (all, longest) = (shown.Sum(curve => curve.Points.Count), shown.Max(curve => curve.Points.Count));
        var stride = Math.Min(((all - 1) / MostPoints) + 1, longest);
        var table = new TextTable(
            "SNR\ndB", "BER", "95% interval", "bit errors", "frames", "BLER", "?goodput\nMbit/s", "uncoded BER",
            "calibration", "stop")
        {
            Caption = "Calibration is the mean of |z − x|²/γ. It is 1 when the detector's variances are right. "
                + (stride > 1 ? $"One SNR in {stride} is listed. " : "") + $"{RunFiles.Results} has every point and column."
                + Omission(MostCurves, page.Curves.Count, "curve", RunFiles.Results),
        };
        foreach (var curve in shown)
        {
            table.Add(curve.Name);
            foreach (var point in curve.Points.Where((_, index) => index % stride == 0))
            {
                var (counts, (low, high), scenario) = (point.Counts, point.Interval, curve.Summary.Scenario);
                table.Add(
                    Snr(point.SnrDb), Rate(counts.Ber), $"{Rate(low)} to {Rate(high)}", Count(counts.BitErrors),
                    Count(counts.Frames),
                    Rate(counts.Bler), BestGoodput.Matters(scenario) ? Amount(Goodput.Of(scenario, counts).MbitPerSecond) : null,
                    Rate(counts.UncodedBer), Amount(counts.Calibration), FolderJson.NameOf(point.Stop));
            }
        }

        return page.SweepsMcs
            ? Html.Of($"<details><summary>Show the points of every MCS</summary>{Html.Table(table)}</details>")
            : Html.Table(table);
    }

    public static Html Skipped(Comparison page)
    {
        var all =
            page.Runs.SelectMany(run => run.Stored.Sweep.Skipped, (run, one) => new[] { run.Prefix + one.Curve, one.Reason })
            .ToList();
        return Html.Table(new TextTable("<combination", "<reason")
        {
            Caption = "These cannot run, and have no results."
                + (all.Count > MostCurves ? $" The first {MostCurves} of {Count(all.Count)} are listed." : ""),
        }.With(all.Take(MostCurves)));
    }
}
