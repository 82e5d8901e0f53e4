using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>One column against another, with a curve for each combination of what else varies.</summary>
internal sealed class ColumnPlot
{
    private readonly Column _x, _y;
    private readonly Column[] _interval;
    private readonly List<object> _across;
    private readonly HashSet<PlotRow> _oneCluster;

    /// <param name="table">The rows.</param>
    /// <param name="x">The column across.</param>
    /// <param name="y">The column up.</param>
    /// <exception cref="BadInputException">The y column holds text.</exception>
    public ColumnPlot(PlotTable table, string x, string y)
    {
        (_x, _y) = (table.Find(x)!, table.Find(y)!);
        _interval = ColumnAxes.IntervalOf(y) is var (low, high) ? [table.Find(low)!, table.Find(high)!] : [];
        var rows = table.Rows.Where(row => _x.Shown(row.Row) is not null || row.IsUntouchedBy(_x)).ToList();
        RowsWithoutX = table.Rows.Count - rows.Count;

        // One cluster would pass for the cheapest receiver. Against a bandwidth it is a level line, and it has none to draw.
        _oneCluster = (_x.IsOfLinks || _y.IsOfLinks) && !rows.TrueForAll(IsOneCluster) ? [.. rows.Where(IsOneCluster)] : [];
        Table = table = table with { Rows = [.. rows.Where(row => !_y.IsOfLinks || !_oneCluster.Contains(row))] };
        if (table.Rows.Select(row => _y.Cell(row.Row)).OfType<string>().FirstOrDefault() is { } text)
        {
            throw new BadInputException($"--y {y}: that column holds text, such as '{Wording.Excerpt(text)}'. Only --x may.");
        }

        // A swept key's values keep the order in which they were given.
        var given = table.Rows.Select(row => row.Run).Distinct().SelectMany(run => run.Stored.Sweep.Axes)
            .Where(axis => SettingColumns.SweepPrefix + axis.Name == x)
                .SelectMany(axis => axis.Values, (axis, value) => SettingColumns.Cell(value.Text, axis.HoldsText));
        var cells = table.Rows.Except(_oneCluster).Select(row => _x.Shown(row.Row))
            .OrderBy(cell => PlotTable.Number(cell) ?? double.PositiveInfinity).ToList();
        _across = [.. given.Intersect(cells).Union(cells).OfType<object>()];
        Apart = CurveGrouping.Of(table, _x);
        Curves =
        [
            .. CurveGrouping.Group(table.Rows.Except(_oneCluster), Apart).Select(group => (NameOf(group.First()), group.ToList())),
            .. CurveGrouping.Group(table.Rows.Intersect(_oneCluster), Apart).SelectMany(group => group, (group, row) =>
                ($"{NameOf(row)}{(group.Skip(1).Any() ? $", {row.Row.Point.Sweep}" : "")} (one cluster)", new[] { row })),
        ];
    }

    /// <summary>The rows that are left out, since their x is empty.</summary>
    public int RowsWithoutX { get; }

    /// <summary>One of the rows that are not drawn at their bandwidth, or null.</summary>
    public PlotRow? OneClusterRow => _oneCluster.FirstOrDefault();

    public PlotTable Table { get; }

    /// <summary>What tells the curves apart.</summary>
    public IReadOnlyList<Dimension> Apart { get; }

    public IReadOnlyList<(string Name, IReadOnlyList<PlotRow> Rows)> Curves { get; }

    public string Title => $"{_y.Name} against {_x.Name}";

    /// <summary>The rows whose y is empty, such as curves that do not cross their target.</summary>
    public int EmptyRows => Table.Rows.Count(row => _y.Cell(row.Row) is null);

    public Panel ToPanel()
    {
        var isSetting = Table.Tables.Settings.Contains(_x) || Table.Tables.Swept.Contains(_x);
        var areNumbers = _across.TrueForAll(cell => cell is not string);
        var places = _across.Index()
            .ToDictionary(one => one.Item, one => areNumbers ? PlotTable.Number(one.Item)!.Value : one.Index);
        var heights = Table.Rows.Select(row => PlotTable.Number(_y.Cell(row.Row))).OfType<double>().Distinct();
        var up = ColumnAxes.ForNumbers(_y.Name, heights, isSetting: false);
        if (_y.Name == "snr_db_at_target"
            && Table.Rows.Select(row => row.Row.Summary!.Target).Distinct().ToList() is [var target])
        {
            up = up with { Label = $"SNR at {target}" };
        }

        return new Panel(
            areNumbers ? ColumnAxes.ForNumbers(_x.Name, places.Values.Distinct(), isSetting) : ColumnAxes.ForNames(
                _x.Name, _across.Select(PlotTable.Text)),
            up,
            [
                .. Curves.Select(curve => new Series(
                    curve.Name,
                    [.. PointsOf(curve.Rows).Select(one => PointOf(places[one.X], one.Row)).OrderBy(point => point.X)],
                    curve.Rows.All(IsLevel) && _across.Count > 1 ? Trace.Line : Trace.LineAndMarkers)),
            ])
        {
            WhenEmpty = heights.Any() ? "No errors at any point" : "No values",
        };
    }

    /// <summary>What is drawn, with a row for each point.</summary>
    public string ToCsv()
    {
        Column[] values = [.. _interval.Prepend(_y).Except([_x])];
        var apart = Apart.Where(one => values.All(column => column.Name != one.Name)).ToList();
        return CsvTable.Text(
            ["curve", .. apart.Select(one => one.Name), _x.Name, .. values.Select(column => column.Name)],
            from curve in Curves
            from point in PointsOf(curve.Rows).Take(_oneCluster.Contains(curve.Rows[0]) ? 1 : int.MaxValue)
            select (IEnumerable<object?>)
                [curve.Name, .. apart.Select(one => one.Of(point.Row)), _oneCluster.Contains(point.Row) ? null : point.X,
                    .. values.Select(column => column.Cell(point.Row.Row))]);
    }

    private static bool IsOneCluster(PlotRow row) => row.Row.Point.Links.Count == 1;

    private bool IsLevel(PlotRow row) => row.IsUntouchedBy(_x) || _oneCluster.Contains(row);

    private string NameOf(PlotRow row) =>
        string.Join(", ", Apart.Select(one => one.Words(row)).OfType<string>()) is [_, ..] name ? name
        : Table.Rows.All(other => other.Row.Point.Receiver == row.Row.Point.Receiver) ? row.Row.Point.Receiver
        : _y.Name;

    private IEnumerable<(object X, PlotRow Row)> PointsOf(IEnumerable<PlotRow> rows) =>
        rows.SelectMany(row => IsLevel(row) ? _across : [_x.Shown(row.Row)!], (row, cell) => (cell, row));

    private ChartPoint PointOf(double x, PlotRow row)
    {
        var point = new ChartPoint(x, PlotTable.Number(_y.Cell(row.Row)) ?? double.NaN);
        return _interval is [var low, var high]
            ? point.Between(PlotTable.Number(low.Cell(row.Row)), PlotTable.Number(high.Cell(row.Row)))
            : point;
    }
}
