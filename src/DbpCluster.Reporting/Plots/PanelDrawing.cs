using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace DbpCluster.Reporting.Plots;

/// <summary>Draws one panel: OxyPlot's axes and lines, then marks, intervals, markers and labels over them.</summary>
internal sealed class PanelDrawing(SvgCanvas canvas, Panel panel, Func<Series, SeriesStyle> styleOf)
{
    private const int MostMarkersOnALine = 30;
    private const int MarkersOnACrowdedLine = 8;
    private const double CapWidth = 3;

    // An interval that is wide for want of frames runs off the axis, where it would otherwise flatten every curve.
    private const double WidestLogInterval = 3;

    private readonly PlotModel _model = new()
    {
        DefaultFontSize = Lettering.Size,
        TextColor = SeriesStyle.Ink,
        PlotAreaBorderColor = SeriesStyle.Grey,
        Padding = new OxyThickness(6, 10, 12, 8),
    };

    private OxyRect Area => _model.PlotArea;

    /// <summary>Returns the area inside the axes. Labels for which there is no room are added to the footnotes.</summary>
    public OxyRect Draw(OxyRect bounds, List<string> footnotes)
    {
        var points = panel.Series.SelectMany(series => series.Points).Where(CanShow).ToList();
        var marks = panel.Marks.Where(mark => (mark.IsVertical ? panel.X : panel.Y).CanShow(mark.Value)).ToList();
        IEnumerable<double> Marked(bool vertical) => marks.Where(mark => mark.IsVertical == vertical).Select(mark => mark.Value);
        _model.Axes.Add(AxisDrawing.Create(panel.X, AxisPosition.Bottom, points.Select(point => point.X).Concat(Marked(true)), bounds.Width));
        _model.Axes.Add(AxisDrawing.Create(panel.Y, AxisPosition.Left, points.SelectMany(Heights).Concat(Marked(false)), bounds.Height));
        DrawAxesAndLines(bounds);

        var labels = new LabelPlacer(canvas, Area, footnotes);
        var markLines = marks.Select(mark => (Mark: mark, Ends: EndsOf(mark))).Where(line => IsInside(line.Ends[0])).ToList();
        foreach (var (mark, ends) in markLines)
        {
            canvas.Line(mark.Strong ? SeriesStyle.Ink : SeriesStyle.Grey, mark.Strong ? 1.4 : 1, mark.Strong ? null : [5, 4], ends);
            labels.AvoidLine(ends);
        }

        foreach (var series in panel.Series)
        {
            DrawPoints(series, labels);
        }

        foreach (var (mark, ends) in markLines.OrderBy(line => !line.Mark.Strong))
        {
            labels.PlaceAlong(ends[0], ends[1], mark.Label);
        }

        var labelled = points.Where(point => !string.IsNullOrEmpty(point.Label) && IsInside(At(point))).ToList();
        labelled.ForEach(point => labels.Reserve(At(point)));
        labelled.ForEach(point => labels.PlaceBeside(At(point), point.Label!));

        if (points.Count == 0)
        {
            canvas.Text(Area.Center, Lettering.Literal(panel.WhenEmpty), Lettering.Size, HorizontalAlignment.Center);
        }

        return Area;
    }

    private void DrawAxesAndLines(OxyRect bounds)
    {
        foreach (var series in panel.Series)
        {
            var style = styleOf(series);
            if (series.Trace != Trace.Markers)
            {
                var line = new LineSeries { Color = style.Colour, Dashes = style.Dashes, StrokeThickness = SeriesStyle.Thickness };
                line.Points.AddRange(series.Points.Select(point => CanShow(point) ? new DataPoint(point.X, point.Y) : DataPoint.Undefined));
                _model.Series.Add(line);
            }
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

    private void DrawPoints(Series series, LabelPlacer labels)
    {
        var style = styleOf(series);
        var shown = series.Points.Where(point => CanShow(point) && IsInside(At(point))).ToList();
        if (series.Trace != Trace.Markers)
        {
            labels.AvoidLine([.. shown.Select(At)]);
        }

        // A crowded line keeps a few markers, staggered against those of the lines that may lie on it.
        var stride = series.Trace == Trace.Markers || shown.Count <= MostMarkersOnALine ? 1 : shown.Count / MarkersOnACrowdedLine;
        var offset = (int)(style.Number * 0.382 * stride) % stride;
        var marked = series.Trace == Trace.Line && shown.Count > 1 ? [] : shown.Where((_, index) => index % stride == offset).ToList();
        var bars = shown.SelectMany(IntervalOf).ToList();
        canvas.DrawLineSegments(bars, style.Colour, 1, EdgeRenderingMode.Automatic, null, LineJoin.Miter);
        style.DrawMarkers(canvas, marked.Select(At));
        marked.ForEach(point => labels.AvoidMarker(At(point)));
        foreach (var bar in bars.Chunk(2))
        {
            labels.AvoidLine(bar);
        }
    }

    /// <summary>Pairs of points: a bar to each end of the interval, with a cap unless it runs off the axis.</summary>
    private IEnumerable<ScreenPoint> IntervalOf(ChartPoint point)
    {
        var centre = At(point);
        foreach (var end in new[] { point.Low, point.High }.OfType<double>().Where(end => !double.IsNaN(end)))
        {
            var y = panel.Y.CanShow(end) ? _model.Axes[1].Transform(end) : end > point.Y ? double.MinValue : double.MaxValue;
            yield return centre;
            yield return new ScreenPoint(centre.X, Math.Clamp(y, Area.Top, Area.Bottom));
            if (IsInside(new ScreenPoint(centre.X, y)))
            {
                yield return new ScreenPoint(centre.X - CapWidth, y);
                yield return new ScreenPoint(centre.X + CapWidth, y);
            }
        }
    }

    private IEnumerable<double> Heights(ChartPoint point) => new[] { point.Y, point.Low ?? point.Y, point.High ?? point.Y }
        .Where(y => !panel.Y.Log || (y >= point.Y / WidestLogInterval && y <= point.Y * WidestLogInterval));

    private ScreenPoint[] EndsOf(Mark mark)
    {
        var at = _model.Axes[mark.IsVertical ? 0 : 1].Transform(mark.Value);
        return mark.IsVertical ? [new(at, Area.Top), new(at, Area.Bottom)] : [new(Area.Left, at), new(Area.Right, at)];
    }

    private bool CanShow(ChartPoint point) => panel.X.CanShow(point.X) && panel.Y.CanShow(point.Y);

    private bool IsInside(ScreenPoint point) => Area.Inflate(0.5, 0.5).Contains(point);

    private ScreenPoint At(ChartPoint point) => _model.Axes[0].Transform(point.X, point.Y, _model.Axes[1]);
}
