using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>The page's tables of results.</summary>
internal static class PageTables
{
    private const int MostPoints = 2000;
    private const int MostCurves = 300;

    public static Html Receivers(Comparison page)
    {
        var table = new HtmlTable(
            $"The SNR at {page.Target}, interpolated between points, beside the measured traffic. Wire bytes exist only in cluster mode."
                + Omission(page, RunFiles.Summary),
            "<receiver", "SNR\ndB", "95% interval\ndB", "interconnect\nGbit/s", "busiest link\nGbit/s", "payload\nB/vector", "wire\nB/vector");
        foreach (var curve in page.Ranked.Union(page.Curves).Take(MostCurves))
        {
            var (summary, at) = (curve.Summary, curve.Summary.SnrAtTarget);
            table.Add(
                curve.Name,
                Decibels(at?.SnrDb),
                at is null ? null : $"{Decibels(at.Low) ?? "?"} to {Decibels(at.High) ?? "?"}",
                Amount(curve.Bandwidth),
                Amount(summary.BusiestLinkGbitPerSecond),
                Amount(summary.Traffic.PayloadBytesPerVector),
                Amount(summary.Traffic.WireBytesPerVector));
        }

        return table.ToHtml();
    }

    public static Html Shapes(Comparison page)
    {
        var shapes = new BudgetTable(page.Curves.Select(curve => (curve.Name, curve.Summary.Budget)));
        var table = new HtmlTable(shapes.Caption + ".", shapes.Headings);
        shapes.Rows.ToList().ForEach(table.Add);
        return shapes.IsNeeded
            ? Html.Of($"""{table.ToHtml()}{shapes.Breaches.Select(breach => Html.Of($"<p>{breach}</p>"))}""")
            : Html.Empty;
    }

    public static Html Speed(Comparison page)
    {
        var table = new HtmlTable(
            "Latencies are those of the slowest point." + Omission(page, RunFiles.Results),
            "<receiver", "speed\nvectors/s", "time\ns", "median\nms", "p99\nms");
        foreach (var curve in page.Curves.Where(curve => !curve.Summary.IsExternal).Take(MostCurves))
        {
            double?[] figures =
            [
                curve.Summary.Traffic.VectorsPerSecond, curve.Summary.Traffic.Seconds,
                curve.Points.Max(point => point.LatencyP50Ms), curve.Points.Max(point => point.LatencyP99Ms),
            ];
            table.Add([curve.Name, .. figures.Select(Amount)]);
        }

        return Html.Of($"<div><h3>Throughput</h3>{table.ToHtml()}</div>");
    }

    public static Html Points(Comparison page)
    {
        var shown = page.Curves.Take(MostCurves).ToList();
        var (all, longest) = (shown.Sum(curve => curve.Points.Count), shown.Max(curve => curve.Points.Count));
        var hasGoodput = shown.Exists(curve => BestGoodput.Matters(curve.Summary.Scenario));
        string?[] Shown(params string?[] cells) => [.. cells.Where((_, column) => hasGoodput || column != 6)];
        var stride = Math.Min(((all - 1) / MostPoints) + 1, longest);
        var table = new HtmlTable(
            "Calibration is the mean of |z − x|²/γ, which is 1 when the beliefs can be trusted. "
            + (stride > 1 ? $"One SNR in {stride} is listed; {RunFiles.Results} has all {Count(page.Curves.Sum(curve => curve.Points.Count))} points." : $"{RunFiles.Results} has every column.")
                + Omission(page, RunFiles.Results),
            Shown("SNR\ndB", "BER", "95% interval", "bit errors", "frames", "BLER", "goodput\nMbit/s", "uncoded BER",
                "calibration", "stop")!);
        foreach (var curve in shown)
        {
            table.AddTitle(curve.Name);
            foreach (var point in curve.Points.Where((_, index) => index % stride == 0))
            {
                var (counts, (low, high)) = (point.Counts, point.Interval);
                table.Add(Shown(
                    Snr(point.SnrDb), Rate(counts.Ber), $"{Rate(low)} to {Rate(high)}", Count(counts.BitErrors), Count(counts.Frames),
                    Rate(counts.Bler), Amount(Goodput.Of(curve.Summary.Scenario, counts).MbitPerSecond), Rate(counts.UncodedBer),
                    Amount(counts.Calibration), FolderJson.NameOf(point.Stop)));
            }
        }

        return table.ToHtml();
    }

    public static Html Skipped(Comparison page)
    {
        var all = page.Runs.SelectMany(run => run.Stored.Sweep.Skipped, (run, one) => (Name: run.Prefix + one.Curve, one.Reason))
            .ToList();
        var table = new HtmlTable(
            "These cannot run, and have no rows."
                + (all.Count > MostCurves ? $" The first {MostCurves} of {Count(all.Count)} are listed." : ""),
            "<combination", "<reason");
        all.Take(MostCurves).ToList().ForEach(one => table.Add(one.Name, one.Reason));
        return table.ToHtml();
    }

    private static string Omission(Comparison page, string file) =>
        Comparison.Omission(Math.Min(page.Curves.Count, MostCurves), page.Curves.Count, file);
}
