using DbpCluster.Emulation.Results;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>One column against another, with a curve for each combination of what else varies.</summary>
internal sealed class ColumnPlot : IPlot
{
    private const int MostLabels = 30;

    private readonly Column _x, _y;
    private readonly Dimension? _along;
    private readonly Column[] _interval;
    private readonly List<object> _across;

    /// <param name="table">The rows.</param>
    /// <param name="x">The column across.</param>
    /// <param name="y">The column up.</param>
    /// <param name="panels">What has a panel for each of its values, if anything.</param>
    /// <exception cref="BadInputException">The y column holds text.</exception>
    public ColumnPlot(PlotTable table, string x, string y, Dimension? panels = null)
    {
        (_x, _y) = (table.Find(x)!, table.Find(y)!);
        _interval = ColumnAxes.IntervalOf(y) is var (low, high) && table.Find(low) is { } lower ? [lower, table.Find(high)!] : [];
        var rows = table.Rows.Where(row => _x.Shown(row.Row) is not null || row.IsUntouchedBy(_x)).ToList();
        RowsWithoutX = table.Rows.Count - rows.Count;

        // One cluster would pass for the cheapest receiver. Against a bandwidth it is a horizontal line, and it has none to draw.
        OneCluster = (_x.IsOfLinks || _y.IsOfLinks) && !rows.TrueForAll(IsOneCluster) ? rows.FindAll(IsOneCluster) : [];
        Table = table = table with { Rows = [.. rows.Except(OneCluster)] };
        if (table.Rows.Select(row => _y.Cell(row.Row)).OfType<string>().FirstOrDefault() is { } text)
        {
            throw new BadInputException($"--y {y}: that column holds text, such as '{Wording.Excerpt(text)}'. Only --x may.");
        }

        // A swept key's values keep the order in which they were given.
        var given = table.Rows.Select(row => row.Run).Distinct().SelectMany(run => run.Stored.Sweep.Axes)
            .Where(axis => SettingColumns.SweepPrefix + axis.Name == x)
                .SelectMany(axis => axis.Values, (axis, value) => SettingColumns.Cell(value.Text, axis.HoldsText));
        var cells = table.Rows.Select(row => _x.Shown(row.Row))
            .OrderBy(cell => PlotTable.Number(cell) ?? double.PositiveInfinity).ToList();
        _across = [.. given.Intersect(cells).Union(cells).OfType<object>()];
        (var apart, _along) = CurveGrouping.Of(table with { Rows = rows }, _x, panels);
        Curves = new(table, apart, panels, y);
    }

    /// <summary>The rows that are left out, since their x is empty.</summary>
    public int RowsWithoutX { get; }

    /// <summary>The rows that are on no curve, since they have one cluster and an axis is a bandwidth.</summary>
    public IReadOnlyList<PlotRow> OneCluster { get; }

    public PlotTable Table { get; }

    public PlotCurves Curves { get; }

    public string Title => $"{_y.Name} against {_x.Name}";

    /// <summary>The rows whose y is empty, such as curves that do not cross their target.</summary>
    public int EmptyRows => Table.Rows.Count(row => _y.Cell(row.Row) is null);

    public IReadOnlyList<Panel> ToPanels()
    {
        var isSetting = Table.Tables.Settings.Contains(_x) || Table.Tables.Swept.Contains(_x) || _x.Name == "user";
        var areNumbers = _across.TrueForAll(cell => cell is not string);
        var places = _across.Index()
            .ToDictionary(one => one.Item, one => areNumbers ? PlotTable.Number(one.Item)!.Value : one.Index);
        var heights = Table.Rows.Select(row => PlotTable.Number(_y.Cell(row.Row))).OfType<double>().Distinct();
        var up = ColumnAxes.ForNumbers(_y.Name, heights, isSetting: false);
        if (_y.Name == Table.Tables.Axis.ColumnAtTarget
            && Table.Rows.Select(row => row.Row.Summary!.Target).Distinct().ToList() is [var target])
        {
            up = up with { Label = $"{Table.Tables.Axis.Title} at {target}" };
        }

        var across = areNumbers
            ? ColumnAxes.ForNumbers(_x.Name, places.Values.Distinct(), isSetting)
            : ColumnAxes.ForNames(_x.Name, _across.Select(PlotTable.Text));

        // Where labels would cover the curves, a panel's longest curve has them for all.
        Series SeriesOf(PlotCurve curve, List<PlotCurve> all)
        {
            var isLabelled = all.Sum(one => one.Rows.Count) <= MostLabels
                || (curve == all.MaxBy(one => one.Rows.Count) && curve.Rows.Count <= MostLabels);
            return new(
                curve.Name,
                [.. PointsOf(curve.Rows).Select(one => PointOf(places[one.X], one.Row, isLabelled)).OrderBy(point => point.X)],
                curve.Rows.All(row => row.IsUntouchedBy(_x)) && _across.Count > 1 ? Trace.Line : Trace.LineAndMarkers)
            { Style = Curves.StyleOf(curve) };
        }

        return
        [
            .. from title in Curves.Titles
               let curves = Curves.In(title).ToList()
               select new Panel(across, up, curves.ConvertAll(curve => SeriesOf(curve, curves)))
               {
                   Title = title ?? (Table.Columns == Table.Tables.Best ? "The best MCS is chosen afterwards" : null),
                   WhenEmpty = heights.Any() ? "No errors at any point" : "No values",
                   Marks =
                   [
                       .. Levels().Where(level => (Curves.TitleOf(level.Row) ?? title) == title)
                           .Select(level => Mark.Horizontal(PlotTable.Number(_y.Cell(level.Row.Row))!.Value, level.Name)),
                   ],
               },
        ];
    }

    public string ToCsv()
    {
        Column[] values = [.. _interval.Prepend(_y).Except([_x])];
        var apart = Curves.Told.Where(one => values.All(column => column.Name != one.Name)).ToList();
        values = [.. values.Union(Table.Columns.Where(column => column.Name == _along?.Name))];
        var points = Curves.All
            .SelectMany(curve => PointsOf(curve.Rows), (curve, point) => (curve.Name, X: (object?)point.X, point.Row))
            .Concat(Levels().Select(level => (level.Name, X: (object?)null, level.Row)));
        return CsvTable.Text(
            ["curve", .. apart.Select(one => one.Name), _x.Name, .. values.Select(column => column.Name)],
            points.Select(point => (IEnumerable<object?>)
                [point.Name, .. apart.Select(one => one.Of(point.Row)), point.X,
                    .. values.Select(column => column.Cell(point.Row.Row))]));
    }

    private static bool IsOneCluster(PlotRow row) => row.Row.Scenario.Budget.HidesTraffic(row.Row.Point.Links.Count);

    /// <summary>Of one-cluster rows that differ only along the curve, as in their format, the one that rounds least.</summary>
    private IEnumerable<(string Name, PlotRow Row)> Levels() =>
        from row in OneCluster
        where !_y.IsOfLinks && _y.Cell(row.Row) is not (null or 0.0)
        group row by (Name: Curves.NameOf(row), Curves.TitleOf(row)) into alike
        select ($"{alike.Key.Name} (centralized)", alike.MaxBy(row => row.Row.Point.PayloadBytesPerVector));

    // A row that the swept key does not touch is a horizontal line.
    private IEnumerable<(object X, PlotRow Row)> PointsOf(IEnumerable<PlotRow> rows) =>
        rows.SelectMany(row => _x.Shown(row.Row) is { } cell ? [cell] : _across, (row, cell) => (cell, row));

    private ChartPoint PointOf(double x, PlotRow row, bool isLabelled)
    {
        var point = new ChartPoint(x, PlotTable.Number(_y.Cell(row.Row)) ?? double.NaN)
        { Label = isLabelled && _along?.Of(row) is { } value ? PlotTable.Text(value) : null };
        return _interval is [var low, var high]
            ? point.Between(PlotTable.Number(low.Cell(row.Row)), PlotTable.Number(high.Cell(row.Row)))
            : point;
    }
}
