using System.Text;
using OxyPlot;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace DbpCluster.Reporting.Plots;

/// <summary>Draws a chart from top to bottom: title, panels, legend, notes. It grows, so that nothing covers data.</summary>
internal sealed class ChartDrawing
{
    public const double SampleWidth = 38;
    public const double SampleGap = 6;
    public const double ColumnGap = 16;

    private const double Margin = 8;
    private const double TitleSize = 15;
    private const double BoldWidening = 1.1;

    // A longer legend is set smaller and closer, so that sixty entries still fit a page.
    private const int LongLegend = 24;

    private readonly IRenderContext _canvas;
    private readonly double _width;
    private double _top;

    /// <param name="chart">What to draw.</param>
    /// <param name="canvas">What to draw on.</param>
    /// <param name="canWrite">The characters that the format has. By default, all.</param>
    public ChartDrawing(Chart chart, IRenderContext canvas, Func<Rune, bool>? canWrite = null)
    {
        chart = chart.Prepared(text => TextLayout.Literal(text, canWrite));
        (_canvas, _width) = (canvas, chart.PanelWidth * Math.Max(chart.Panels.Count, 1));
        if (chart.ShowTitle)
        {
            DrawParagraph(TextLayout.Wrap(chart.Title, Room, TitleSize * BoldWidening), TitleSize, isTitle: true);
        }

        DrawPanels(chart);
        Named = [.. chart.Panels.SelectMany(panel => panel.Series).Where(one => one.Name != "").DistinctBy(one => one.Name)];
        LegendSize = Named.Count > LongLegend ? 11 : TextLayout.Size;
        DrawLegend([.. Named.Select(series => series.Look.ToLine(series.Trace, series.Name))], SampleWidth);
        DrawLegend([.. Footnotes.Select(note => new LineSeries { Title = note, Color = OxyColors.Transparent })], 0);
        if (chart.Note is { } note)
        {
            DrawParagraph(TextLayout.Wrap(note, Room, TextLayout.SmallSize, maxLines: 12), TextLayout.SmallSize, isTitle: false);
        }
    }

    public OxySize Size => new(_width, Math.Ceiling(_top + (Margin / 2)));

    /// <summary>The width between the margins.</summary>
    public double Room => _width - (2 * Margin);

    public List<PanelDrawing> Panels { get; } = [];

    /// <summary>The series of each of the legend's entries.</summary>
    public IReadOnlyList<Series> Named { get; }

    /// <summary>The size of the legend's font.</summary>
    public double LegendSize { get; }

    /// <summary>The labels that found no room beside their points.</summary>
    public List<string> Footnotes { get; } = [];

    /// <summary>Draws the chart only to learn where its parts go.</summary>
    public static ChartDrawing LayoutOf(Chart chart, Func<Rune, bool>? canWrite = null)
    {
        using var canvas = new SvgCanvas(Stream.Null);
        return new ChartDrawing(chart, canvas, canWrite);
    }

    private void DrawPanels(Chart chart)
    {
        _top += chart.Panels.Any(panel => panel.Title is not null) ? 24 : 0;
        foreach (var (index, panel) in chart.Panels.Index())
        {
            var bounds = new OxyRect(index * chart.PanelWidth, _top, chart.PanelWidth, chart.PanelHeight);
            var drawing = new PanelDrawing(panel, bounds);
            drawing.Draw(_canvas, Footnotes);
            var title = TextLayout.Shorten(panel.Title ?? "", drawing.Area.Width, TextLayout.Size);
            _canvas.Text(new ScreenPoint(drawing.Area.Center.X, _top - 4), title, TextLayout.Size);
            Panels.Add(drawing);
        }

        _top += Panels.Select(panel => panel.Bounds.Height).Append(chart.PanelHeight).Max();
    }

    /// <summary>OxyPlot's legend, centred, and as low as it can be with its columns side by side in the room.</summary>
    private void DrawLegend(List<LineSeries> entries, double sampleWidth)
    {
        var legend = new Legend
        {
            LegendOrientation = LegendOrientation.Vertical,
            LegendFontSize = LegendSize,
            LegendSymbolLength = sampleWidth,
            LegendSymbolMargin = SampleGap,
            LegendColumnSpacing = ColumnGap,
            LegendLineSpacing = LegendSize < TextLayout.Size ? 0 : 1,
            LegendPadding = 0,
            LegendBorderThickness = 0,
        };
        var model = new PlotModel { TextColor = SeriesStyle.Ink, Legends = { legend } };
        foreach (var entry in entries)
        {
            entry.Title = TextLayout.Wrap(entry.Title, Room - sampleWidth - SampleGap, LegendSize);
            model.Series.Add(entry);
        }

        var line = (TextLayout.LineHeight * LegendSize) + legend.LegendLineSpacing;
        var lines = entries.ConvertAll(entry => entry.Title.Count('\n') + 1);
        var size = Enumerable.Range(lines.DefaultIfEmpty().Max(), lines.Sum())
            .Select(rows => legend.GetLegendSize(_canvas, new OxySize(2 * Room, rows * line)))
            .FirstOrDefault(size => size.Width <= Room + 1);
        legend.LegendArea = new OxyRect((_width - size.Width) / 2, _top, size.Width, size.Height);
        legend.RenderLegends(_canvas);
        _top += size.Height + (entries.Count > 0 ? Margin / 2 : 0);
    }

    private void DrawParagraph(string text, double size, bool isTitle)
    {
        var height = TextLayout.Measure(text, size).Height + Margin;
        var at = new ScreenPoint(isTitle ? _width / 2 : Margin, _top + ((height + Margin) / 2));
        _canvas.Text(at, text, size, isTitle ? HorizontalAlignment.Center : HorizontalAlignment.Left, bold: isTitle);
        _top += height;
    }
}
