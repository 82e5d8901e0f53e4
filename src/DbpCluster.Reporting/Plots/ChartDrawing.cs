using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Lays a chart out from top to bottom: title, panels, legend, notes. It grows, so that none covers data.</summary>
internal sealed class ChartDrawing
{
    public const double SampleWidth = 38;
    public const double SampleGap = 6;

    private const double Margin = 8;
    private const double TitleSize = 15;
    private const double BoldWidening = 1.1;
    private const int MaxTitleLines = 3;

    // Beyond this many lines, a printed legend is set at 7 points and closely, so that sixty still fit a page.
    private const int LongLegend = 24;

    private readonly Chart _chart;
    private readonly Canvas _canvas;
    private readonly Func<Series, SeriesStyle> _styleOf;
    private readonly double _width;
    private double _top;

    private ChartDrawing(Chart chart, Canvas canvas)
    {
        (_chart, _canvas, _width) = (chart, canvas, chart.PanelWidth * Math.Max(chart.Panels.Count, 1));
        _styleOf = SeriesStyle.Assign(chart.Panels.SelectMany(panel => panel.Series));
    }

    private double Room => _width - (2 * Margin);

    public static ChartLayout Draw(Chart chart, Canvas canvas) => new ChartDrawing(chart, canvas).Draw();

    private ChartLayout Draw()
    {
        if (_chart.ShowTitle)
        {
            DrawTitle();
        }

        List<string> notes = [];
        var panels = DrawPanels(notes);
        var named = _chart.Panels.SelectMany(panel => panel.Series).Where(series => series.Name != "")
            .DistinctBy(series => series.Name).ToList();
        var (legend, footnotes) = (Columns([.. named.Select(series => series.Name)], SampleWidth + SampleGap), Columns(notes, 0));
        DrawColumns(legend, (index, at) => DrawSample(named[index], at));
        DrawColumns(footnotes, (_, _) => { });
        if (_chart.Note is { } note)
        {
            DrawNote(note);
        }

        return new ChartLayout(_width, Math.Ceiling(_top + (Margin / 2)), panels, named, legend, footnotes);
    }

    private void DrawTitle()
    {
        _top += Margin;
        foreach (var line in Lettering.Wrap(_canvas.Literal(_chart.Title), Room, TitleSize * BoldWidening, MaxTitleLines))
        {
            _canvas.Text(new ScreenPoint(_width / 2, _top + 10), line, TitleSize, HorizontalAlignment.Center, bold: true);
            _top += 20;
        }
    }

    private List<PanelLayout> DrawPanels(List<string> footnotes)
    {
        List<PanelLayout> panels = [];
        var titleHeight = _chart.Panels.Any(panel => panel.Title is not null) ? Lettering.LineHeight + 4 : 0;
        foreach (var (index, panel) in _chart.Panels.Index())
        {
            var bounds = new OxyRect(index * _chart.PanelWidth, _top + titleHeight, _chart.PanelWidth, _chart.PanelHeight);
            var frame = new PanelFrame(_canvas, panel, bounds, _chart.ForPrint);
            panels.Add(new PanelLayout(frame, new PanelDrawing(_canvas, panel, frame, _styleOf).Draw(footnotes)));
            if (panel.Title is { } title)
            {
                var line = Lettering.Shorten(_canvas.Literal(title), frame.Area.Width, Lettering.Size);
                var at = new ScreenPoint(frame.Area.Center.X, bounds.Top - 4);
                _canvas.Text(at, line, Lettering.Size, HorizontalAlignment.Center);
            }
        }

        _top += titleHeight + panels.Select(panel => panel.Frame.Bounds.Height).Append(_chart.PanelHeight).Max();
        return panels;
    }

    private TextColumns Columns(List<string> texts, double indent)
    {
        texts = [.. texts.Select(_canvas.Literal)];
        if (!_chart.ForPrint)
        {
            return new TextColumns(texts, Room, indent, Lettering.Size);
        }

        var columns = new TextColumns(texts, Room, indent, Lettering.Size) { LineHeight = 15, RowGap = 0 };
        return columns.Entries.Sum(lines => lines.Count) <= LongLegend * columns.Widths.Count
            ? columns
            : new TextColumns(texts, Room, indent, size: 11.4) { LineHeight = 12.5, RowGap = 0 };
    }

    private void DrawSample(Series series, ScreenPoint at)
    {
        var style = _styleOf(series);
        if (series.Trace != Trace.Markers)
        {
            _canvas.Line(style.Colour, SeriesStyle.Thickness, style.Dashes, at, new ScreenPoint(at.X + SampleWidth, at.Y));
        }

        if (series.Trace != Trace.Line)
        {
            style.DrawMarkers(_canvas, [new ScreenPoint(at.X + (SampleWidth / 2), at.Y)]);
        }
    }

    private void DrawColumns(TextColumns columns, Action<int, ScreenPoint> drawSample)
    {
        foreach (var row in columns.Entries.Index().Chunk(columns.Widths.Count))
        {
            var left = (_width - columns.Span) / 2;
            foreach (var (index, lines) in row)
            {
                drawSample(index, new ScreenPoint(left, _top + (columns.LineHeight / 2)));
                DrawLines(lines, left + columns.Indent, columns.Size, columns.LineHeight);
                left = left + columns.Widths[index % columns.Widths.Count] + TextColumns.Gap;
            }

            _top += (row.Max(entry => entry.Item.Count) * columns.LineHeight) + columns.RowGap;
        }
    }

    private void DrawNote(string note)
    {
        var lines = Lettering.Wrap(_canvas.Literal(note), Room, Lettering.SmallSize, maxLines: 12);
        _top += Margin / 2;
        DrawLines(lines, Margin, Lettering.SmallSize, Lettering.LineHeight);
        _top += lines.Count * Lettering.LineHeight;
    }

    private void DrawLines(List<string> lines, double left, double size, double lineHeight)
    {
        foreach (var (index, line) in lines.Index())
        {
            _canvas.Text(new ScreenPoint(left, _top + ((index + 0.5) * lineHeight)), line, size);
        }
    }
}

/// <summary>Where a chart's parts went, in pixels. <c>Named</c> holds the series of each of the legend's entries.</summary>
internal sealed record ChartLayout(
    double Width, double Height, IReadOnlyList<PanelLayout> Panels, IReadOnlyList<Series> Named, TextColumns Legend,
    TextColumns Footnotes);

internal sealed record PanelLayout(PanelFrame Frame, IReadOnlyList<PlacedLabel> Labels);
