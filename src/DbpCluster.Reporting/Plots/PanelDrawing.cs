using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Draws one panel: OxyPlot's axes and lines, then marks, intervals, markers and labels over them.</summary>
internal sealed class PanelDrawing(Canvas canvas, Panel panel, PanelFrame frame, Func<Series, SeriesStyle> styleOf)
{
    /// <summary>To each side of an interval's bar.</summary>
    public const double CapWidth = 3;

    private const int MostMarkersOnALine = 30;
    private const int MarkersOnACrowdedLine = 8;
    private const int MostLinesWhenEmpty = 4;

    private OxyRect Area => frame.Area;

    public static Paint PaintOf(Mark mark) => mark.Strong
        ? new(OxyColors.Undefined, SeriesStyle.Ink, 1.4)
        : new(OxyColors.Undefined, SeriesStyle.Grey, 1, [5, 4]);

    /// <summary>Which points get a marker: one in every stride, from the offset on. Null where none does.</summary>
    public static (int Stride, int Offset)? MarkerSpacing(Trace trace, int points, SeriesStyle style)
    {
        // A crowded line keeps a few markers, staggered against those of the lines that may lie on it.
        var stride = trace == Trace.Markers || points <= MostMarkersOnALine ? 1 : points / MarkersOnACrowdedLine;
        return trace == Trace.Line && points > 1 ? null : (stride, (int)(style.Number * 0.382 * stride) % stride);
    }

    /// <summary>Returns the texts inside the axes. Labels for which there is no room are added to the footnotes.</summary>
    public IReadOnlyList<PlacedLabel> Draw(List<string> footnotes)
    {
        frame.Draw(styleOf);
        var labels = new LabelPlacer(canvas, Area, footnotes);
        var markLines = panel.Marks.Where(frame.Shows).Select(mark => (Mark: mark, Ends: frame.EndsOf(mark))).ToList();
        foreach (var (mark, ends) in markLines)
        {
            var paint = PaintOf(mark);
            canvas.Line(paint.Stroke, paint.Thickness, paint.Dashes, ends);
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

        var points = panel.Series.SelectMany(series => series.Points).Where(panel.CanShow).ToList();
        var labelled = points.Where(point => !string.IsNullOrEmpty(point.Label) && frame.Shows(point)).ToList();
        labelled.ForEach(point => labels.Reserve(frame.At(point)));
        labelled.ForEach(point => labels.PlaceBeside(frame.At(point), point.Label!));
        if (points.Count == 0)
        {
            labels.PlaceInMiddle(Lettering.Wrap(canvas.Literal(panel.WhenEmpty), Area.Width, Lettering.Size, MostLinesWhenEmpty));
        }

        return labels.Placed;
    }

    private void DrawPoints(Series series, LabelPlacer labels)
    {
        var style = styleOf(series);
        var shown = series.Points.Where(frame.Shows).ToList();
        if (series.Trace != Trace.Markers)
        {
            labels.AvoidLine([.. shown.Select(frame.At)]);
        }

        var marked = MarkerSpacing(series.Trace, shown.Count, style) is var (stride, offset)
            ? shown.Where((_, index) => index % stride == offset).Select(frame.At).ToList()
            : [];
        var bars = shown.SelectMany(BarsOf).ToList();
        canvas.DrawLineSegments(bars, style.Colour, SeriesStyle.BarThickness, EdgeRenderingMode.Automatic, null, LineJoin.Miter);
        style.DrawMarkers(canvas, marked);
        marked.ForEach(labels.AvoidMarker);
        foreach (var bar in bars.Chunk(2))
        {
            labels.AvoidLine(bar);
        }
    }

    /// <summary>Pairs of points: a bar to each end of the interval, with a cap unless it runs off the axis.</summary>
    private IEnumerable<ScreenPoint> BarsOf(ChartPoint point)
    {
        var centre = frame.At(point);
        foreach (var (_, y) in frame.IntervalOf(point))
        {
            yield return centre;
            yield return new ScreenPoint(centre.X, Math.Clamp(y, Area.Top, Area.Bottom));
            if (frame.IsInside(new ScreenPoint(centre.X, y)))
            {
                yield return new ScreenPoint(centre.X - CapWidth, y);
                yield return new ScreenPoint(centre.X + CapWidth, y);
            }
        }
    }
}
