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

    /// <param name="rows">Of results.csv.</param>
    /// <param name="column">One of <see cref="RunTables.OfUserInDrop"/>.</param>
    /// <exception cref="BadInputException">There is no such column, or no value in it.</exception>
    public CdfPlot(IReadOnlyList<PlotRow> rows, string column)
    {
        _column = RunTables.OfUserInDrop.ContainsKey(column) ? column : throw new BadInputException(
            $"--cdf is '{Wording.Excerpt(column)}', but must be one of {string.Join(", ", RunTables.OfUserInDrop.Keys)}.");
        var (hasRuns, hasPowers) =
            (rows.DistinctBy(row => row.Run).Count() > 1, rows.DistinctBy(row => row.Row.Point.SnrDb).Count() > 1);
        string NameOf(PlotRow row) =>
            $"{(hasRuns ? $"{row.Run.Label}: " : "")}{row.Row.Point.Curve}"
            + $"{(hasPowers ? $", {Display.Level(row.Row.Point)}" : "")}";
        Curves =
            [.. rows.Select(row => (NameOf(row), Values: ValuesOf(row.Row.Point, column))).Where(one => one.Values.Count > 0)];
        EmptyRows = rows.Count - Curves.Count;
        if (Curves.Count == 0)
        {
            throw new BadInputException(rows.Any(row => row.Row.Counts.Drops is not null)
                ? $"--cdf {column}: only linear receivers have that column. Every receiver has bits_per_symbol."
                : $"--cdf draws {RunFiles.Drops}, which only a run of the model cell-free has.");
        }
    }

    public IReadOnlyList<(string Name, List<double> Values)> Curves { get; }

    /// <summary>The points that are left out, since they have no value.</summary>
    public int EmptyRows { get; }

    public string Title => $"CDF of {_column}";

    /// <summary>Those of all users in all drops of a point.</summary>
    public static List<double> ValuesOf(PointResult point, string column) =>
    [
        .. (point.Counts.Drops ?? []).SelectMany(drop => drop.X.Select((_, user) => RunTables.OfUserInDrop[column](drop, user)))
            .OfType<double>(),
    ];

    public Panel ToPanel() =>
        CdfChart.PanelOf(ColumnAxes.Named(_column), Curves.Select(one => CdfChart.SeriesOf(one.Name, one.Values)));

    public string ToCsv() => CsvTable.Text(
        ["curve", _column, "cdf"],
        Curves.SelectMany(
            one => CdfChart.PointsOf(one.Values), (one, point) => (IEnumerable<object?>)[one.Name, point.X, point.Y]));
}
