using System.Text;
using OxyPlot;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace DbpCluster.Reporting.Plots;

/// <summary>Draws a chart from top to bottom: title, panels, legend, notes. It grows, so that nothing covers data.</summary>
internal sealed class ChartDrawing
{
    private const double SampleWidth = 38;
    private const double SampleGap = 6;
    private const double Margin = 8;
    private const double TitleSize = 15;
    private const double BoldWidening = 1.1;

    private readonly IRenderContext _canvas;
    private readonly double _width;
    private double _top;

    /// <param name="chart">What to draw.</param>
    /// <param name="canvas">What to draw on.</param>
    /// <param name="canWrite">The characters that the format has. By default, all.</param>
    public ChartDrawing(Chart chart, IRenderContext canvas, Func<Rune, bool>? canWrite = null)
    {
        string Literal(string text) => TextLayout.Literal(text, canWrite);
        (_canvas, _width) = (canvas, chart.Width);
        if (chart.ShowTitle)
        {
            DrawParagraph(TextLayout.Wrap(Literal(chart.Title), Room, TitleSize * BoldWidening), TitleSize, isTitle: true);
        }

        List<string> footnotes = [];
        var labelsWidth = chart.Columns is null ? 0 : WidthOfSharedLabels(chart, Literal);
        foreach (var row in chart.Panels.Chunk(chart.Columns ?? chart.Panels.Count))
        {
            _top += chart.Panels.Any(panel => panel.Title is not null) ? chart.Columns is null ? 24 : 14 : 0;
            _top += row.Select((panel, column) =>
            {
                Panels.Add(new(chart, panel, canvas, Literal) { SharesY = chart.Columns is not null && column > 0 });
                var width = (_width - labelsWidth) / (chart.Columns ?? row.Length);
                return column == 0
                    ? Panels[^1].Draw(0, _top, labelsWidth + width, footnotes)
                    : Panels[^1].Draw(labelsWidth + (column * width), _top, width, footnotes);
            }).Max();
        }

        if (chart.Columns is not null)
        {
            var title = TextLayout.Shorten(Literal(chart.Panels[0].X.Title), Room - labelsWidth, TextLayout.Size);
            canvas.Text(new((labelsWidth + _width) / 2, _top + 2), title, TextLayout.Size);
            _top += 2 * Margin;
        }

        DrawLegend([.. chart.Legend.Select(series => chart.StyleOf(series).ToLine(series.Trace, Literal(series.Name)))]);
        DrawLegend([.. footnotes.Select(note => new LineSeries { Title = note, Color = OxyColors.Transparent })], sampleWidth: 0);
        if (chart.Note is { } note)
        {
            DrawParagraph(TextLayout.Wrap(Literal(note), Room, TextLayout.SmallSize), TextLayout.SmallSize, isTitle: false);
        }
    }

    public OxySize Size => new(_width, Math.Ceiling(_top + (Margin / 2)));

    public List<PanelDrawing> Panels { get; } = [];

    /// <summary>The width between the margins.</summary>
    private double Room => _width - (2 * Margin);

    /// <summary>Lays a chart out without keeping the drawing.</summary>
    public static ChartDrawing Measure(Chart chart) => SvgCanvas.Discarding(canvas => new ChartDrawing(chart, canvas));

    /// <summary>How much more room the first panel of a row needs on its left than the others do.</summary>
    private static double WidthOfSharedLabels(Chart chart, Func<string, string> literal) => SvgCanvas.Discarding(canvas =>
    {
        var first = new PanelDrawing(chart, chart.Panels[0], canvas, literal);
        var other = new PanelDrawing(chart, chart.Panels[0], canvas, literal) { SharesY = true };
        Array.ForEach([first, other], panel => panel.Draw(0, 0, chart.PanelWidth, []));
        return first.Area.Left - other.Area.Left;
    });

    /// <summary>OxyPlot's legend, centred, and as low as it can be with its columns side by side in the room.</summary>
    private void DrawLegend(List<LineSeries> entries, double sampleWidth = SampleWidth)
    {
        var legend = new Legend
        {
            LegendOrientation = LegendOrientation.Vertical,
            LegendFontSize = TextLayout.Size,
            LegendSymbolLength = sampleWidth,
            LegendSymbolMargin = SampleGap,
            LegendColumnSpacing = 16,
            LegendLineSpacing = 1,
            LegendPadding = 0,
            LegendBorderThickness = 0,
        };
        var model = new PlotModel { TextColor = SeriesStyle.Ink, Legends = { legend } };
        foreach (var entry in entries)
        {
            entry.Title = TextLayout.Wrap(entry.Title, Room - sampleWidth - SampleGap, TextLayout.Size);
            model.Series.Add(entry);
        }

        var line = (TextLayout.LineHeight * TextLayout.Size) + legend.LegendLineSpacing;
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
