using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Lays a chart out from top to bottom: title, panels, legend, notes. It grows to hold them, so none covers data.</summary>
internal sealed class ChartDrawing
{
    private const double Margin = 8;
    private const double TitleSize = 15;
    private const double BoldWidening = 1.1;
    private const double SampleWidth = 38;
    private const double SampleGap = 6;
    private const double ColumnGap = 16;
    private const int MaxNameLines = 3;

    private readonly SvgCanvas _canvas = new();
    private readonly Dictionary<string, int> _styles = [];
    private readonly double _width;
    private double _top;

    private ChartDrawing(Chart chart) => _width = chart.PanelWidth * Math.Max(chart.Panels.Count, 1);

    public static string Draw(Chart chart)
    {
        var drawing = new ChartDrawing(chart);
        if (chart.ShowTitle)
        {
            drawing.DrawTitle(chart.Title);
        }

        var footnotes = drawing.DrawPanels(chart);
        drawing.DrawLegend([.. chart.Panels.SelectMany(panel => panel.Series).Where(series => series.Name != "").DistinctBy(series => series.Name)]);
        drawing.DrawColumns([.. footnotes], 0, (_, _) => { });
        if (chart.Note is { } note)
        {
            drawing.DrawNote(note);
        }

        return drawing._canvas.ToSvg(chart.Title, drawing._width, Math.Ceiling(drawing._top + (Margin / 2)));
    }

    private SeriesStyle StyleOf(Series series)
    {
        _styles.TryAdd(series.Name, _styles.Count);
        return new SeriesStyle(series.Style ?? _styles[series.Name]);
    }

    private void DrawTitle(string title)
    {
        _top += Margin;
        foreach (var line in Lettering.Wrap(Lettering.Literal(title), _width - (2 * Margin), TitleSize * BoldWidening, MaxNameLines))
        {
            _canvas.Text(new ScreenPoint(_width / 2, _top + 10), line, TitleSize, HorizontalAlignment.Center, bold: true);
            _top += 20;
        }
    }

    private List<string> DrawPanels(Chart chart)
    {
        List<string> footnotes = [];
        var titleHeight = chart.Panels.Any(panel => panel.Title is not null) ? Lettering.LineHeight + 4 : 0;
        foreach (var (index, panel) in chart.Panels.Index())
        {
            var bounds = new OxyRect(index * chart.PanelWidth, _top + titleHeight, chart.PanelWidth, chart.PanelHeight);
            var area = new PanelDrawing(_canvas, panel, StyleOf).Draw(bounds, footnotes);
            if (panel.Title is { } title)
            {
                var line = Lettering.Shorten(Lettering.Literal(title), area.Width, Lettering.Size);
                _canvas.Text(new ScreenPoint(area.Center.X, bounds.Top - 4), line, Lettering.Size, HorizontalAlignment.Center);
            }
        }

        _top += titleHeight + chart.PanelHeight;
        return footnotes;
    }

    private void DrawLegend(List<Series> entries) =>
        DrawColumns([.. entries.Select(series => Lettering.Literal(series.Name))], SampleWidth + SampleGap, (index, at) =>
        {
            var (style, trace) = (StyleOf(entries[index]), entries[index].Trace);
            if (trace != Trace.Markers)
            {
                _canvas.Line(style.Colour, SeriesStyle.Thickness, style.Dashes, at, new ScreenPoint(at.X + SampleWidth, at.Y));
            }

            if (trace != Trace.Line)
            {
                style.DrawMarkers(_canvas, [new ScreenPoint(at.X + (SampleWidth / 2), at.Y)]);
            }
        });

    /// <summary>Sets texts in as many columns as fit, each after a sample that the caller draws.</summary>
    private void DrawColumns(List<string> texts, double indent, Action<int, ScreenPoint> drawSample)
    {
        var room = _width - (2 * Margin);
        double[] ColumnWidths(int count) => [.. Enumerable.Range(0, count).Select(column => indent
            + texts.Where((_, index) => index % count == column).Max(text => Math.Min(Lettering.Width(text, Lettering.Size), room - indent)))];
        double Span(double[] widths) => widths.Sum() + (ColumnGap * (widths.Length - 1));

        var columns = Enumerable.Range(1, Math.Min(texts.Count, 8)).Select(ColumnWidths)
            .LastOrDefault(widths => widths.Length == 1 || Span(widths) <= room) ?? [room];
        foreach (var row in texts.Index().Chunk(columns.Length))
        {
            var (left, rowLines) = ((_width - Span(columns)) / 2, 1);
            foreach (var (index, text) in row)
            {
                var lines = Lettering.Wrap(text, room - indent, Lettering.Size, MaxNameLines);
                drawSample(index, new ScreenPoint(left, _top + (Lettering.LineHeight / 2)));
                DrawLines(lines, left + indent, Lettering.Size);
                (left, rowLines) = (left + columns[index % columns.Length] + ColumnGap, Math.Max(rowLines, lines.Count));
            }

            _top += (rowLines * Lettering.LineHeight) + 2;
        }
    }

    private void DrawNote(string note)
    {
        var lines = Lettering.Wrap(Lettering.Literal(note), _width - (2 * Margin), Lettering.SmallSize, maxLines: 12);
        _top += Margin / 2;
        DrawLines(lines, Margin, Lettering.SmallSize);
        _top += lines.Count * Lettering.LineHeight;
    }

    private void DrawLines(List<string> lines, double left, double size)
    {
        foreach (var (index, line) in lines.Index())
        {
            _canvas.Text(new ScreenPoint(left, _top + ((index + 0.5) * Lettering.LineHeight)), line, size);
        }
    }
}
