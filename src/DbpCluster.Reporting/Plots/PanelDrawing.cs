using OxyPlot;
using OxyPlot.Axes;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots;

/// <summary>Draws one panel: OxyPlot's axes and lines, and over them the marks, intervals, markers and labels.</summary>
internal sealed class PanelDrawing
{
    /// <summary>To each side of an interval's bar.</summary>
    public const double CapWidth = 3;

    // An interval that is wider, for lack of frames, runs off the axis. It would otherwise flatten every curve.
    private const double WidestLogInterval = 3;
    private const int MostMarkersOnALine = 30;
    private const int MarkersOnACrowdedLine = 8;

    private readonly PlotModel _model = new()
    {
        DefaultFontSize = TextLayout.Size,
        TextColor = SeriesStyle.Ink,
        PlotAreaBorderColor = SeriesStyle.Grey,
        Padding = new OxyThickness(6, 4, 8, 8),
    };

    /// <param name="panel">With literal texts, and a style for each series.</param>
    /// <param name="bounds">The room for it, with the axes' labels.</param>
    public PanelDrawing(Panel panel, OxyRect bounds)
    {
        Panel = panel;
        var points = panel.Series.SelectMany(series => series.Points).Where(panel.CanShow).ToList();
        var marks = panel.Marks.ToLookup(mark => mark.IsVertical, mark => mark.Value);
        X = ChartAxes.Create(
            panel.X, AxisPosition.Bottom, points.Select(point => point.X).Concat(marks[true]), bounds.Width - 70);
        Y = ChartAxes.Create(panel.Y, AxisPosition.Left, points.SelectMany(Heights).Concat(marks[false]), bounds.Height - 50);
        _model.Axes.Add(X);
        _model.Axes.Add(Y);

        Bounds = bounds;
        if (X.Angle != 0)
        {
            // Slanted labels make the panel taller, so that the plot keeps its height. They need no room on the right.
            var widest = panel.X.Ticks.Max(tick => TextLayout.Width(X.FormatValue(tick.Value), TextLayout.Size));
            var depth = Math.Max(((widest + LabelHeight) / Math.Sqrt(2)) - LabelHeight, 0);
            Bounds = new OxyRect(bounds.Left, bounds.Top, bounds.Width, bounds.Height + depth);
            _model.PlotMargins = new OxyThickness(double.NaN, double.NaN, 4, double.NaN);
        }
    }

    public Panel Panel { get; }

    public DrawnAxis X { get; }

    public DrawnAxis Y { get; }

    public OxyRect Bounds { get; }

    /// <summary>Inside the axes. Known once the panel is drawn.</summary>
    public OxyRect Area => _model.PlotArea;

    /// <summary>The texts inside the axes. Known once the panel is drawn.</summary>
    public IReadOnlyList<PlacedLabel> Labels { get; private set; } = [];

    public IEnumerable<Mark> Marks =>
        Panel.Marks.Where(mark => (mark.IsVertical ? Panel.X : Panel.Y).CanShow(mark.Value) && IsInside(EndsOf(mark)[0]));

    private static double LabelHeight => TextLayout.LineHeight * TextLayout.Size;

    /// <summary>Which points get a marker: one in every stride, from the offset on. Null where none does.</summary>
    public static (int Stride, int Offset)? MarkerSpacing(Series series, int points)
    {
        // A crowded line keeps a few markers, staggered against those of the lines that may lie on it.
        var stride = series.Trace == Trace.Markers || points <= MostMarkersOnALine ? 1 : points / MarkersOnACrowdedLine;
        return series.Trace == Trace.Line && points > 1 ? null : (stride, (int)(series.Look.Number * 0.382 * stride) % stride);
    }

    public bool Shows(ChartPoint point) => Panel.CanShow(point) && IsInside(At(point));

    /// <summary>Each end of the point's interval, cut off at the axis. An end that is cut off has no cap.</summary>
    public IEnumerable<(double Value, bool HasCap)> IntervalOf(ChartPoint point) =>
        from end in new[] { point.Low, point.High }.OfType<double>()
        where !double.IsNaN(end)
        let shown = Math.Clamp(end, Y.Minimum, Y.Maximum)
        select (shown, shown == end);

    /// <summary>Labels for which there is no room are added to the footnotes.</summary>
    public void Draw(IRenderContext canvas, List<string> footnotes)
    {
        DrawAxesAndLines(canvas);
        var labels = new LabelPlacer(canvas, Area, footnotes);
        foreach (var mark in Marks)
        {
            canvas.Line(mark.Pen.Colour, mark.Pen.Thickness, mark.Pen.Dashes, EndsOf(mark));
            labels.AvoidLine(EndsOf(mark));
        }

        foreach (var series in Panel.Series)
        {
            DrawPoints(canvas, series, labels);
        }

        foreach (var mark in Marks.Where(mark => mark.Label is [_, ..]).OrderBy(mark => !mark.Strong))
        {
            labels.PlaceAlong(EndsOf(mark)[0], EndsOf(mark)[1], mark.Label!);
        }

        var points = Panel.Series.SelectMany(series => series.Points).Where(Panel.CanShow).ToList();
        labels.PlaceBeside(
            [.. points.Where(point => point.Label is [_, ..] && Shows(point)).Select(point => (At(point), point.Label!))]);
        if (points.Count == 0)
        {
            labels.PlaceInMiddle(Panel.WhenEmpty);
        }

        Labels = labels.Placed;
    }

    private void DrawAxesAndLines(IRenderContext canvas)
    {
        foreach (var series in Panel.Series.Where(series => series.Trace != Trace.Markers))
        {
            var line = series.Look.ToLine(Trace.Line);
            line.Points.AddRange(
                series.Points.Select(point => Panel.CanShow(point) ? new(point.X, point.Y) : DataPoint.Undefined));
            _model.Series.Add(line);
        }

        IPlotModel plot = _model;
        plot.Update(true);
        plot.Render(canvas, Bounds);

        // OxyPlot would draw a failure as text in the figure.
        if (_model.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException("The chart could not be drawn.", failure);
        }
    }

    // OxyPlot's error bars are symmetric, and it cuts a marker on the edge of the plot in half. So both are drawn here.
    private void DrawPoints(IRenderContext canvas, Series series, LabelPlacer labels)
    {
        var (style, shown) = (series.Look, series.Points.Where(Shows).ToList());
        labels.AvoidLine(series.Trace == Trace.Markers ? [] : [.. shown.Select(At)]);
        foreach (var bar in shown.Select(BarOf).Where(bar => bar.Length > 1))
        {
            canvas.Line(style.Colour, 1, null, bar);
            labels.AvoidLine(bar);
        }

        if (MarkerSpacing(series, shown.Count) is var (stride, offset))
        {
            var marked = shown.Where((_, index) => index % stride == offset).Select(At).ToList();
            canvas.DrawMarkers(
                marked, style.Marker.Type, style.Marker.Outline, [style.Marker.Size], style.MarkerFill, style.Colour,
                SeriesStyle.MarkerThickness, EdgeRenderingMode.Automatic);
            marked.ForEach(labels.AvoidMarker);
        }
    }

    /// <summary>One line from the point to each end of its interval, along the cap there, and back to the bar.</summary>
    private ScreenPoint[] BarOf(ChartPoint point) =>
    [
        At(point),
        .. from end in IntervalOf(point)
           from side in end.HasCap ? [0, -CapWidth, CapWidth, 0] : new double[] { 0 }
           select At(point with { Y = end.Value }) + new ScreenVector(side, 0),
    ];

    private ScreenPoint At(ChartPoint point) => X.Transform(point.X, point.Y, Y);

    private bool IsInside(ScreenPoint point) => Area.Inflate(0.5, 0.5).Contains(point);

    private ScreenPoint[] EndsOf(Mark mark)
    {
        var at = (mark.IsVertical ? X : Y).Transform(mark.Value);
        return mark.IsVertical ? [new(at, Area.Top), new(at, Area.Bottom)] : [new(Area.Left, at), new(Area.Right, at)];
    }

    private IEnumerable<double> Heights(ChartPoint point) => new[] { point.Y, point.Low ?? point.Y, point.High ?? point.Y }
        .Where(y => !Panel.Y.Log || (y >= point.Y / WidestLogInterval && y <= point.Y * WidestLogInterval));
}
