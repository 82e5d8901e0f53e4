using OxyPlot;
using static DbpCluster.Reporting.Plots.Tex.TexText;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>A panel's data as pgfplots commands with plain coordinates.</summary>
internal sealed class TexPlots(Panel panel, PanelFrame frame)
{
    private const string Gap = "(nan,nan)";

    // An interval's end is put this many pixels outside the axes to run off them. pgfplots draws no cap out there.
    private const double Beyond = 10;

    public string MarkLine(Mark mark)
    {
        var at = mark.IsVertical ? Pair(mark.Value, frame.Y.Minimum) : Pair(frame.X.Minimum, mark.Value);
        var (place, turn) = ($"{{axis cs:{at[1..^1]}}}", mark.IsVertical ? "|-" : "-|");
        return $@"\draw[{TexStyles.Line(PanelDrawing.PaintOf(mark))}]" + "\n"
            + $"  ({place} {turn} {{rel axis cs:0,0}}) -- ({place} {turn} {{rel axis cs:1,1}});";
    }

    public IEnumerable<string> Of(Series series, SeriesStyle style, string? legendEntry)
    {
        var shown = series.Points.Where(frame.Shows).ToList();
        var bars = shown.Select(Bar).OfType<string>().ToList();
        var coordinates = LineCutting.Cut(series.Points, panel, frame.X, frame.Y)
            .Select(point => point.IsDefined() ? Pair(point.X, point.Y) : Gap).ToList();
        var look = TexStyles.NameOf(style) + PanelDrawing.MarkerSpacing(series.Trace, shown.Count, style) switch
        {
            _ when series.Trace == Trace.Markers => ", only marks",
            null => ", no markers",
            ( > 1 and var stride, var offset) => $", mark repeat={stride}, mark phase={offset + 1}",
            _ => "",
        };

        yield return "";
        if (bars.Count > 0)
        {
            yield return Plot($"dbp interval={TexStyles.NameOf(style.Colour)}", bars);
        }

        if (coordinates.Any(pair => pair != Gap))
        {
            yield return Plot(look + ", forget plot", coordinates.Chunk(4).Select(line => string.Join(' ', line)));
        }

        // The entry has a sample of its own, because pgfplots drops a plot without points and would shift the names.
        if (legendEntry is not null)
        {
            var trace = series.Trace switch { Trace.Line => ", no markers", Trace.Markers => ", only marks", _ => "" };
            yield return $@"\addlegendimage{{{TexStyles.NameOf(style)}{trace}}}";
            yield return $@"\addlegendentry{{{legendEntry}}}";
        }
    }

    private static string Plot(string options, IEnumerable<string> lines) =>
        $"\\addplot[{options}] coordinates {{\n  {string.Join("\n  ", lines)}\n}};";

    private static string Pair(double x, double y) => $"({Number(x)},{Number(y)})";

    /// <summary>Both ends. pgfplots' own error bars take differences, which lose a small end on a log axis.</summary>
    private string? Bar(ChartPoint point)
    {
        var ends = frame.IntervalOf(point).Select(end => frame.IsInside(new ScreenPoint(frame.Area.Left, end.Y))
            ? end.Value
            : frame.Y.InverseTransform(end.Y < frame.Area.Top ? frame.Area.Top - Beyond : frame.Area.Bottom + Beyond)).ToList();
        return ends.Count == 0 ? null : $"{Pair(point.X, ends[0])} {Pair(point.X, ends.Count > 1 ? ends[1] : point.Y)} {Gap}";
    }
}
