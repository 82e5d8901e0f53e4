using System.Text;
using DbpCluster.Emulation.Results;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;
using DbpCluster.Reporting.Plots.Pdf;
using DbpCluster.Reporting.Plots.Tex;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>What <c>dbp plot</c> is asked for.</summary>
/// <param name="X">The column across. Null is the SNR, or a network's power.</param>
/// <param name="Y">The column up.</param>
/// <param name="Where">Each COLUMN=VALUE. Rows must have one of the values given for each column.</param>
internal sealed record PlotRequest(string? X, string Y, IReadOnlyList<string> Where)
{
    /// <summary>Whether it is the CDF of Y, which is then a column of drops.csv.</summary>
    public bool IsCdf { get; init; }

    /// <summary>What has a panel for each of its values, named as --where names it.</summary>
    public string? Panels { get; init; }

    public FigureLook Look { get; init; } = new();
}

/// <summary>Writes a plot of runs' columns as a file. The extension chooses the format.</summary>
internal static class PlotFile
{
    /// <summary>So many differ in marker or dash.</summary>
    private const int MostCurves = 108;
    private const int MostLegibleCurves = 12;

    private static readonly OrderedDictionary<string, Func<Chart, byte[]>?> Formats = new(StringComparer.OrdinalIgnoreCase)
    {
        [".svg"] = figure => Encoding.UTF8.GetBytes(JournalFigure.Svg(figure)),
        [".pdf"] = figure => PdfFigure.Write(figure),
        [".tex"] = figure => Encoding.UTF8.GetBytes(TexFigure.Write(figure)),
        [".csv"] = null,
    };

    /// <summary>Returns sentences on what the plot leaves out or crowds. Only by force is a file overwritten.</summary>
    public static IReadOnlyList<string> Write(IReadOnlyList<string> folders, PlotRequest request, string file, bool force)
    {
        if (!Formats.TryGetValue(Path.GetExtension(file), out var draw))
        {
            throw new BadInputException($"--out is '{file}', but must end in one of {string.Join(", ", Formats.Keys)}.");
        }

        NamedFile.RequireFree(file, force, "figure.pdf");
        var runs = LabelledRun.Of([.. LabelledRun.Distinct(folders).Select(StoredRun.Open)]);
        var plot = request.IsCdf && Filtered(runs, request, ["frames"]) is var (table, panels)
            ? new CdfPlot(table, request.Y, panels)
            : (IPlot)Of(runs, request);
        var curves = plot.Curves.All.DistinctBy(curve => curve.Name).Count();
        NamedFile.Write(
            file,
            draw is null ? Encoding.UTF8.GetBytes(plot.ToCsv())
            : curves <= MostCurves ? draw(request.Look.FigureOf(plot.Title, plot.ToPanels()))
            : throw new BadInputException(
                $"The plot would have {curves:N0} curves, but a figure holds {MostCurves}. {HowToNarrow(plot)}"));
        (bool Applies, string Text)[] remarks =
        [
            .. plot is CdfPlot { EmptyRows: var empty }
                ? [(empty > 0, $"{request.Y} is empty in {Display.Count(empty, "point")}, which the plot leaves out.")]
                : RemarksOn((ColumnPlot)plot, request),
            (curves > MostLegibleCurves && draw is not null, $"The plot has {curves} curves. {HowToNarrow(plot)}"),
            (draw is null && request.Look.IsGiven,
                "A .csv has every point under its own name, so labels, limits and sizes have no effect."),
        ];
        return [.. remarks.Where(remark => remark.Applies).Select(remark => remark.Text)];
    }

    /// <exception cref="BadInputException">A column or a value is unknown, or there is nothing to plot.</exception>
    public static ColumnPlot Of(IReadOnlyList<LabelledRun> runs, PlotRequest request)
    {
        var x = request.X ?? PlotTable.TablesOf(runs).Axis.Key.Name;
        var (table, panels) = Filtered(runs, request, [x, request.Y]);
        if (panels is not null && Coordinates.ShortName(panels.Name) == Coordinates.ShortName(x))
        {
            throw new BadInputException($"--panels {panels.Name}: that is the x axis, so each panel would have one point.");
        }

        var plot = new ColumnPlot(table, x, request.Y, panels);
        return plot.Table.Rows.All(row => plot.Table.Find(x)!.Shown(row.Row) is null)
                ? throw new BadInputException($"--x {x}: that column is empty in every row, so there is nothing to plot.")
            : plot.EmptyRows == plot.Table.Rows.Count
                ? throw new BadInputException(
                    $"--y {request.Y}: that column is empty in every row, so there is nothing to plot.{WhyEmpty(plot)}")
            : plot;
    }

    /// <summary>The rows that --where leaves, of a table that has these columns too, and what --panels means in it.</summary>
    private static (PlotTable Table, Dimension? Panels) Filtered(
        IReadOnlyList<LabelledRun> runs, PlotRequest request, string[] columns)
    {
        var tables = PlotTable.TablesOf(runs);
        var filters = RowFilter.Parse(request.Where, tables);
        var panels = request.Panels is null ? null : new RowFilter(request.Panels, []);
        var named = filters.Append(panels).OfType<RowFilter>().Where(filter => !filter.IsLabelIn(tables));
        var table = PlotTable.With(runs, [.. columns, .. named.Select(filter => filter.Name)]);
        if (table.Columns == table.Tables.Best
            && filters.Find(filter => McsGroup.Keys.Contains(Coordinates.ShortName(filter.Name))) is { } idle)
        {
            throw new BadInputException($"--where {idle.Name}: {RunFiles.Best} has only the best of those. Leave it out.");
        }

        return table.Rows.Count > 0
            ? (filters.Aggregate(table, (rest, filter) => filter.Apply(rest)), panels?.DimensionIn(table))
            : throw new BadInputException("No frame has been counted, so there is nothing to plot.");
    }

    private static (bool Applies, string Text)[] RemarksOn(ColumnPlot plot, PlotRequest request)
    {
        var (axis, targets) =
            (plot.Table.Tables.Axis, plot.Table.Rows.Select(row => row.Row.Summary?.Target).Distinct().ToList());
        return
        [
            (targets.Count > 1 && request.Y == axis.ColumnAtTarget,
                $"The curves have different targets ({string.Join(", ", targets.Take(4))}), "
                + $"so their {axis.Name}s are not comparable."),
            (plot.RowsWithoutX > 0,
                $"{request.X} is empty in {Display.Count(plot.RowsWithoutX, "row")}, which the plot leaves out."),
            (plot.OneCluster.Count > 0,
                "A receiver with one cluster has no bandwidth to draw, because the traffic that feeds it is not counted."),
            (plot.EmptyRows > 0,
                $"{request.Y} is empty in {plot.EmptyRows} of {plot.Table.Rows.Count} rows, which leave gaps.{WhyEmpty(plot)}"),
        ];
    }

    private static string HowToNarrow(IPlot plot)
    {
        var (columns, rows) = (plot.Curves.Apart.Except([Dimension.Run]), plot.Curves.All.SelectMany(curve => curve.Rows));
        var example = columns.SelectMany(_ => rows, (one, row) => (one.Name, Value: one.Of(row)))
            .LastOrDefault(one => one.Value is not null);
        return $"They differ in {string.Join(", ", plot.Curves.Apart.Select(one => one.Name))}."
            + (example.Value is null
                ? ""
                : $" Choose fewer, for example with --where '{example.Name}={Wording.Excerpt(PlotTable.Text(example.Value))}'.");
    }

    private static string WhyEmpty(ColumnPlot plot) =>
        plot.Title.StartsWith($"{plot.Table.Tables.Axis.Key.Name}_", StringComparison.Ordinal)
        && plot.Table.Rows.Select(row => row.Row.Summary)
            .FirstOrDefault(curve => curve?.WhyNoSnrAtTarget is not null) is { } first
            ? $" For '{Wording.Excerpt(first.Name, 200)}': {first.WhyNoSnrAtTarget}."
            : "";
}
