using DbpCluster.Reporting.ColumnPlots;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.Page;

/// <summary>The results against each swept key, and the bandwidth too where the key changes it.</summary>
internal static class SweepFigures
{
    private const int MostCurves = 10;
    private const int LongestName = 100;

    public static IEnumerable<MainFigure> Of(Comparison page)
    {
        foreach (var run in page.Runs.Where(run => run.Stored.Sweep.Axes.Count > 0 && run.Stored.Points.Count > 0))
        {
            // Curves that cross no target, such as those of one point, are shown by their error rates.
            var quality = page.Ranked.Intersect(run.Curves).Any() ? page.Axis.ColumnAtTarget
                : run.Curves.TrueForAll(curve => curve.Scenario.IsNetwork && curve.Receiver.Detector.IsLinear) ? "se_p5"
                : page.Target.Name.ToLowerInvariant();
            LabelledRun[] runs = [new(run.Label, run.Stored)];
            var (results, traffic) = (PlotTable.With(runs, [quality]), PlotTable.With(runs, ["required_gbit_per_s"]));
            foreach (var key in run.Stored.Sweep.Axes.Select(axis => axis.Name))
            {
                var name = "sweep-" + string.Concat(key.Replace("*", "all", StringComparison.Ordinal).Take(LongestName)
                    .Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_' ? letter : '-'));
                yield return Against(name, run, key, results, quality);
                var bandwidth = Against($"{name}-bandwidth", run, key, traffic, "required_gbit_per_s");
                if (bandwidth.Panel.Series.Any(series => series.Points.DistinctBy(point => point.Y).Count() > 1))
                {
                    yield return bandwidth;
                }
            }
        }
    }

    /// <summary>Where there would be too many curves, one other key after another is held at one value.</summary>
    private static MainFigure Against(string name, ShownRun run, string key, PlotTable table, string y)
    {
        var x = SettingColumns.SweepPrefix + key;
        var (plot, held) = (new ColumnPlot(table, x, y), new List<string>());
        while (plot.Curves.All.Count > MostCurves && plot.Curves.Apart.LastOrDefault(one => one.Name != "receiver") is { } other)
        {
            var column = table.Find(y)!;
            var fullest = plot.Curves.All.Where(curve => other.Of(curve.Rows[0]) is not null)
                .MaxBy(curve => curve.Rows.Count(row => column.Cell(row.Row) is not (null or 0.0)))!.Rows[0];
            held.Insert(0, other.Words(fullest)!);
            var rows = plot.Table.Rows.Concat(plot.OneCluster)
                .Where(row => other.Of(row) is not { } value || value.Equals(other.Of(fullest)));
            plot = new ColumnPlot(plot.Table with { Rows = [.. rows] }, x, y);
        }

        var panel = plot.ToPanels()[0];
        return new MainFigure(
            name,
            $"{run.Prefix}{panel.Y.Label} against {key}",
            panel with { Series = [.. panel.Series.Take(MostCurves)] },
            (held.Count > 0 ? $"At {string.Join(", ", held)}. " : "")
                + (plot.EmptyRows > 0 ? "A curve that does not cross its target leaves a gap. " : "")
                + (plot.OneCluster.Count > 0 ? "One cluster is left out, because the traffic that feeds it is not counted. " : "")
                + (held.Count > 0 || panel.Series.Count > MostCurves ? "To draw all curves" : "To save this figure")
                + $": dbp plot --x {x} --y {y}");
    }
}
