using OxyPlot;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots;

/// <summary>Draws one panel: OxyPlot's axes and lines, and over them the marks, intervals, markers and labels.</summary>
/// <param name="chart">Gives the size, and the series' styles.</param>
/// <param name="panel">One of its panels.</param>
/// <param name="canvas">What to draw on.</param>
/// <param name="literal">Makes a text <see cref="TextLayout.Literal"/> for that canvas.</param>
internal sealed class PanelDrawing(Chart chart, Panel panel, IRenderContext canvas, Func<string, string> literal)
{
    /// <summary>To each side of an interval's bar.</summary>
    private const double CapWidth = 3;

    /// <summary>Panels in a row have fixed margins, so that their axes line up whatever labels they have.</summary>
    private const double MarginInRow = 5;

    private readonly (DrawnAxis X, DrawnAxis Y) _axes =
        ChartAxes.Of(chart.SpanOf(panel), chart.PanelWidth, chart.PanelHeight, literal);
    private readonly PlotModel _model = new()
    {
        DefaultFontSize = TextLayout.Size,
        TextColor = SeriesStyle.Ink,
        PlotAreaBorderColor = SeriesStyle.Grey,
        Padding = new OxyThickness(6, 4, 8, 8),
    };

    /// <summary>Within the axes, once it is drawn.</summary>
    public OxyRect Area => _model.PlotArea;

    /// <summary>Whether it leaves the labels of the y axis to the panel on its left.</summary>
    public bool SharesY { get; init; }

    /// <summary>The way from each labelled point to the middle of its label, once it is drawn.</summary>
    public Dictionary<ChartPoint, ScreenVector> LabelPlaces { get; } = [];

    /// <summary>Returns the panel's height. Labels for which there is no room are added to the footnotes.</summary>
    public double Draw(double left, double top, double width, List<string> footnotes)
    {
        var height = chart.PanelHeight + RoomForSlantedLabels();
        DrawAxesAndLines(new OxyRect(left, top, width, height));
        var title =
            TextLayout.Shorten(literal(panel.Title ?? ""), chart.Columns is null ? double.MaxValue : width, TextLayout.Size);
        canvas.Text(new ScreenPoint(Area.Center.X, top - 4), title, TextLayout.Size);
        var labels = new LabelPlacer(canvas, Area, footnotes);
        var marks = panel.Marks.Where(mark => IsInside(EndsOf(mark)[0])).ToList();
        foreach (var mark in marks)
        {
            canvas.Line(SeriesStyle.Grey, 1, [5, 4], EndsOf(mark));
            labels.AvoidLine(EndsOf(mark));
        }

        foreach (var series in panel.Series)
        {
            DrawPoints(series, labels);
        }

        marks.ForEach(mark => labels.PlaceAlong(EndsOf(mark)[0], EndsOf(mark)[1], literal(mark.Label)));
        var points = panel.Series.SelectMany(series => series.Points).Where(Shows).ToList();
        var labelled = points.FindAll(point => point.Label is [_, ..]);
        labelled.ForEach(point => LabelPlaces[point] = labels.PlaceBeside(At(point), literal(point.Label!), labelled.Select(At)));
        canvas.Text(
            Area.Center, panel.Series.Any(series => series.Points.Any(panel.CanShow)) ? "" : panel.WhenEmpty, TextLayout.Size);
        return height;
    }

    // They make the panel taller, so that the plot keeps its height.
    private double RoomForSlantedLabels() => _axes.X.Angle == 0 ? 0
        : panel.X.Ticks.Max(tick => TextLayout.Width(_axes.X.FormatValue(tick.Value), TextLayout.Size) - 6) / Math.Sqrt(2);

    private void DrawAxesAndLines(OxyRect bounds)
    {
        _axes.X.Title = chart.Columns is null ? _axes.X.Title : null;
        if (SharesY)
        {
            (_axes.Y.Title, _axes.Y.LabelFormatter) = (null, _ => "");
        }

        _model.Axes.Add(_axes.X);
        _model.Axes.Add(_axes.Y);

        // Slanted labels lean to the left, and need no room on the right.
        _model.PlotMargins = chart.Columns is null
            ? new(double.NaN, double.NaN, _axes.X.Angle == 0 ? double.NaN : 4, double.NaN)
            : new(SharesY ? MarginInRow : double.NaN, MarginInRow, MarginInRow, double.NaN);
        foreach (var series in panel.Series.Where(series => series.Trace != Trace.Markers))
        {
            var line = chart.StyleOf(series).ToLine(Trace.Line);
            line.Points.AddRange(
                series.Points.Select(point => panel.CanShow(point) ? new(point.X, point.Y) : DataPoint.Undefined));
            _model.Series.Add(line);
        }

        IPlotModel plot = _model;
        plot.Update(true);
        plot.Render(canvas, bounds);

        // OxyPlot would draw a failure as text in the figure.
        if (_model.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException("The chart could not be drawn.", failure);
        }
    }

    // OxyPlot's error bars are symmetric, and it cuts a marker on the edge of the plot in half. So both are drawn here.
    private void DrawPoints(Series series, LabelPlacer labels)
    {
        var (style, shown) = (chart.StyleOf(series), series.Points.Where(Shows).ToList());
        labels.AvoidLine(series.Trace == Trace.Markers ? [] : [.. shown.Select(At)]);
        foreach (var bar in shown.Select(BarOf).Where(bar => bar.Length > 1))
        {
            canvas.Line(style.Colour, 1, null, bar);
            labels.AvoidLine(bar);
        }

        // A crowded line's few markers are staggered against those of the lines that may lie on it.
        var marked = series.Trace == Trace.Line ? []
            : shown.Where((_, index) => (index + (3 * style.Number)) % series.MarkerStride == 0).Select(At).ToList();
        canvas.DrawMarkers(
            marked, style.Marker.Type, style.Marker.Outline, [style.Marker.Size], style.MarkerFill, style.Colour,
            SeriesStyle.MarkerThickness, EdgeRenderingMode.Automatic);
        marked.ForEach(labels.AvoidMarker);
    }

    /// <summary>One line through both ends of the point's interval and their caps. An end beyond the axis has no cap.</summary>
    private ScreenPoint[] BarOf(ChartPoint point) =>
    [
        .. from end in new[] { point.Low, point.High }.OfType<double>()
           let shown = Math.Clamp(end, _axes.Y.Minimum, _axes.Y.Maximum)
           from side in shown == end ? [0, -CapWidth, CapWidth, 0] : new double[] { 0 }
           select At(point with { Y = shown }) + new ScreenVector(side, 0),
    ];

    private bool Shows(ChartPoint point) => panel.CanShow(point) && IsInside(At(point));

    private ScreenPoint At(ChartPoint point) => _axes.X.Transform(point.X, point.Y, _axes.Y);

    private bool IsInside(ScreenPoint point) => Area.Inflate(0.5, 0.5).Contains(point);

    private ScreenPoint[] EndsOf(Mark mark)
    {
        var at = (mark.IsVertical ? _axes.X : _axes.Y).Transform(mark.Value);
        return mark.IsVertical ? [new(at, Area.Top), new(at, Area.Bottom)] : [new(Area.Left, at), new(Area.Right, at)];
    }
}
