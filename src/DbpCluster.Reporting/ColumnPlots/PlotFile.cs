using System.Text;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;
using DbpCluster.Reporting.Plots.Pdf;
using DbpCluster.Reporting.Plots.Tex;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>What <c>dbp plot</c> is asked for.</summary>
/// <param name="X">The column across.</param>
/// <param name="Y">The column up.</param>
/// <param name="Where">Each COLUMN=VALUE. Rows must have one of the values given for each column.</param>
internal sealed record PlotRequest(string X, string Y, IReadOnlyList<string> Where);

/// <summary>Writes a plot of runs' columns as a file. The extension chooses the format.</summary>
internal static class PlotFile
{
    /// <summary>So many differ in marker or dash.</summary>
    private const int MostCurves = 108;
    private const int MostLegibleCurves = 12;

    private static readonly OrderedDictionary<string, Func<ColumnPlot, byte[]>> Formats = new(StringComparer.OrdinalIgnoreCase)
    {
        [".svg"] = plot => Encoding.UTF8.GetBytes(JournalFigure.Svg(plot.Title, Drawable(plot))),
        [".pdf"] = plot => PdfFigure.Write(plot.Title, Drawable(plot)),
        [".tex"] = plot => Encoding.UTF8.GetBytes(TexFigure.Write(plot.Title, Drawable(plot))),
        [".csv"] = plot => Encoding.UTF8.GetBytes(plot.ToCsv()),
    };

    /// <summary>Returns sentences on what the plot leaves out or crowds. Only by force is a file overwritten.</summary>
    public static IReadOnlyList<string> Write(IReadOnlyList<string> folders, PlotRequest request, string file, bool force)
    {
        if (!Formats.TryGetValue(Path.GetExtension(file), out var format))
        {
            throw new BadInputException($"--out is '{file}', but must end in one of {string.Join(", ", Formats.Keys)}.");
        }

        NamedFile.RequireFree(file, force, "figure.pdf");
        var plot = Of(LabelledRun.Of([.. LabelledRun.Distinct(folders).Select(StoredRun.Open)]), request);
        NamedFile.Write(file, format(plot));
        var targets = plot.Table.Rows.Select(row => row.Row.Summary?.Target).Distinct().ToList();
        (bool Applies, string Text)[] remarks =
        [
            (targets.Count > 1 && request.Y == "snr_db_at_target",
                $"The curves have different targets ({string.Join(", ", targets.Take(4))}), so their SNRs are not comparable."),
            (plot.RowsWithoutX > 0,
                $"{request.X} is empty in {Display.Count(plot.RowsWithoutX, "row")}, which the plot leaves out."),
            (plot.OneCluster.Count > 0,
                "A receiver with one cluster has no bandwidth to draw, because the traffic that feeds it is not counted."),
            (plot.EmptyRows > 0,
                $"{request.Y} is empty in {plot.EmptyRows} of {plot.Table.Rows.Count} rows, which leave gaps.{WhyEmpty(plot)}"),
            (plot.Curves.Count > MostLegibleCurves && format != Formats[".csv"],
                $"The plot has {plot.Curves.Count} curves. {HowToNarrow(plot)}"),
        ];
        return [.. remarks.Where(remark => remark.Applies).Select(remark => remark.Text)];
    }

    /// <exception cref="BadInputException">A column or a value is unknown, or there is nothing to plot.</exception>
    public static ColumnPlot Of(IReadOnlyList<LabelledRun> runs, PlotRequest request)
    {
        var tables = PlotTable.TablesOf(runs);
        var filters = RowFilter.Parse(request.Where, tables);
        var table = PlotTable.With(
            runs, [request.X, request.Y, .. filters.Where(filter => !filter.IsLabelIn(tables)).Select(filter => filter.Name)]);
        if (table.Rows.Count == 0)
        {
            throw new BadInputException("No frame has been counted, so there is nothing to plot.");
        }

        var plot = new ColumnPlot(filters.Aggregate(table, (rest, filter) => filter.Apply(rest)), request.X, request.Y);
        return plot.Table.Rows.All(row => plot.Table.Find(request.X)!.Shown(row.Row) is null)
                ? throw new BadInputException($"--x {request.X}: that column is empty in every row, so there is nothing to plot.")
            : plot.EmptyRows == plot.Table.Rows.Count
                ? throw new BadInputException(
                    $"--y {request.Y}: that column is empty in every row, so there is nothing to plot.{WhyEmpty(plot)}")
            : plot;
    }

    private static Panel Drawable(ColumnPlot plot) => plot.Curves.Count <= MostCurves
        ? plot.ToPanel()
        : throw new BadInputException(
            $"The plot would have {plot.Curves.Count:N0} curves, but a figure holds {MostCurves}. {HowToNarrow(plot)}");

    private static string HowToNarrow(ColumnPlot plot)
    {
        var columns = plot.Apart.Except([Dimension.Run]).ToList();
        var example = columns.SelectMany(_ => plot.Table.Rows, (one, row) => (one.Name, Value: one.Of(row)))
            .LastOrDefault(one => one.Value is not null);
        return $"They differ in {string.Join(", ", plot.Apart.Select(one => one.Name))}."
            + (example.Value is null
                ? ""
                : $" Choose fewer, for example with --where '{example.Name}={Wording.Excerpt(PlotTable.Text(example.Value))}'.");
    }

    private static string WhyEmpty(ColumnPlot plot) =>
        plot.Title.StartsWith("snr_db_", StringComparison.Ordinal)
        && plot.Table.Rows.Select(row => row.Row.Summary)
            .FirstOrDefault(curve => curve?.WhyNoSnrAtTarget is not null) is { } first
            ? $" For '{Wording.Excerpt(first.Name, 200)}': {first.WhyNoSnrAtTarget}."
            : "";
}
