using DbpCluster.Emulation.Results;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>The CDF of a column of drops.csv, with a curve for each point.</summary>
internal sealed class CdfPlot : IPlot
{
    private readonly string _column;

    /// <param name="table">Rows of results.csv.</param>
    /// <param name="column">One of <see cref="RunTables.OfUserInDrop"/>.</param>
    /// <param name="panels">What has a panel for each of its values, if anything.</param>
    /// <exception cref="BadInputException">There is no such column, or no value in it.</exception>
    public CdfPlot(PlotTable table, string column, Dimension? panels = null)
    {
        _column = RunTables.OfUserInDrop.ContainsKey(column) ? column : throw new BadInputException(
            $"--cdf is '{Wording.Excerpt(column)}', but must be one of {string.Join(", ", RunTables.OfUserInDrop.Keys)}.");
        var rows = table.Rows;
        table = table with { Rows = [.. rows.Where(row => ValuesOf(row.Row.Point, column).Count > 0)] };
        EmptyRows = rows.Count - table.Rows.Count;
        if (table.Rows.Count == 0)
        {
            throw new BadInputException(rows.Any(row => row.Row.Counts.Drops is not null)
                ? $"--cdf {column}: only linear receivers have that column. Every receiver has bits_per_symbol."
                : $"--cdf draws {RunFiles.Drops}, which only a run of the model cell-free has.");
        }

        Curves = new(table, CurveGrouping.Of(table, xColumn: null, panels).Apart, panels, column);
    }

    public PlotCurves Curves { get; }

    /// <summary>The points that are left out, since they have no value.</summary>
    public int EmptyRows { get; }

    public string Title => $"CDF of {_column}";

    /// <summary>Those of all users in all drops of a point.</summary>
    public static List<double> ValuesOf(PointResult point, string column) =>
    [
        .. (point.Counts.Drops ?? []).SelectMany(drop => drop.X.Select((_, user) => RunTables.OfUserInDrop[column](drop, user)))
            .OfType<double>(),
    ];

    public IReadOnlyList<Panel> ToPanels() =>
    [
        .. from title in Curves.Titles
           let series =
               Curves.In(title).Select(one => CdfChart.SeriesOf(one.Name, ValuesOf(one)) with { Style = Curves.StyleOf(one) })
           select CdfChart.PanelOf(ColumnAxes.Named(_column), series) with { Title = title },
    ];

    public string ToCsv() => CsvTable.Text(
        ["curve", _column, "cdf"],
        Curves.All.SelectMany(
            one => CdfChart.PointsOf(ValuesOf(one)),
            (one, point) => (IEnumerable<object?>)[one.Panel is null ? one.Name : $"{one.Name}, {one.Panel}", point.X, point.Y]));

    private List<double> ValuesOf(PlotCurve curve) => ValuesOf(curve.Rows[0].Row.Point, _column);
}
