using OxyPlot;
using static DbpCluster.Reporting.Plots.Tex.TexText;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>A panel's data as pgfplots commands with plain coordinates, and the styles that they use.</summary>
internal static class TexPlots
{
    private const string Gap = "(nan,nan)";

    // An interval's end is put this many pixels outside the axes to run off them. pgfplots draws no cap out there.
    private const double Beyond = 10;

    public static IEnumerable<string> Styles(IEnumerable<SeriesStyle> styles) =>
    [
        .. styles.Select(style => style.Colour)
            .Union([SeriesStyle.Ink, SeriesStyle.Grey, ChartAxes.MajorGrid, ChartAxes.MinorGrid])
            .Select(colour => $@"\definecolor{{{ColourName(colour)}}}{{RGB}}{{{colour.R},{colour.G},{colour.B}}}"),
        @"\pgfplotsset{",
        $"  dbp interval/.style={{forget plot, color=#1, line width={Points(1)}, mark=-, "
            + $"mark size={Points(PanelDrawing.CapWidth)}}},",
        .. styles.Distinct().Select(Define),
        "}",
    ];

    public static string StyleOf(Series series, bool hasMarkers = false) => $"dbp series {series.Look.Number + 1}"
        + (series.Trace == Trace.Markers ? ", only marks" : series.Trace == Trace.Line && !hasMarkers ? ", no markers" : "");

    public static IEnumerable<string> Of(PanelDrawing drawn) =>
        [.. drawn.Marks.Select(mark => MarkLine(mark, drawn)), .. drawn.Panel.Series.SelectMany(series => Plots(series, drawn))];

    private static string Define(SeriesStyle style) =>
        $"  dbp series {style.Number + 1}/.style={{{Pen(style.Colour, SeriesStyle.Thickness, style.Dashes)}, line join=round,\n"
        + $"    mark={style.Marker.TexName}, mark size={Points(style.Marker.TexSize)}, "
        + $"mark options={{solid, rotate={style.Marker.TexRotation}, line width={Points(SeriesStyle.MarkerThickness)}, "
        + $"fill={(style.MarkerFill == OxyColors.White ? "white" : ColourName(style.MarkerFill))}}}}},";

    private static string Pen(OxyColor colour, double thickness, double[]? dashes) =>
        $"color={ColourName(colour)}, line width={Points(thickness)}, " + (dashes is null ? "solid" : "dash pattern="
            + string.Join(' ', dashes.Select((dash, index) => (index % 2 == 0 ? "on " : "off ") + Points(dash * thickness))));

    private static string MarkLine(Mark mark, PanelDrawing drawn)
    {
        var at = mark.IsVertical ? Pair(mark.Value, drawn.Y.Minimum) : Pair(drawn.X.Minimum, mark.Value);
        var (place, turn) = ($"{{axis cs:{at[1..^1]}}}", mark.IsVertical ? "|-" : "-|");
        return $@"\draw[{Pen(mark.Pen.Colour, mark.Pen.Thickness, mark.Pen.Dashes)}]" + "\n"
            + $"  ({place} {turn} {{rel axis cs:0,0}}) -- ({place} {turn} {{rel axis cs:1,1}});";
    }

    private static IEnumerable<string> Plots(Series series, PanelDrawing drawn)
    {
        var shown = series.Points.Where(drawn.Shows).ToList();
        if (shown.Select(point => Bar(point, drawn)).OfType<string>().ToList() is [_, ..] bars)
        {
            yield return Plot($"dbp interval={ColourName(series.Look.Colour)}", bars);
        }

        if (shown.Count > 0)
        {
            var spacing = PanelDrawing.MarkerSpacing(series, shown.Count);
            var repeat = spacing is ( > 1 and var stride, var offset) ? $", mark repeat={stride}, mark phase={offset + 1}" : "";
            var pairs = series.Points.Select(point => drawn.Shows(point) ? Pair(point.X, point.Y) : Gap);
            yield return Plot(
                $"{StyleOf(series, spacing is not null)}{repeat}, forget plot",
                pairs.Chunk(4).Select(line => string.Join(' ', line)));
        }
    }

    private static string Plot(string options, IEnumerable<string> lines) =>
        $"\n\\addplot[{options}] coordinates {{\n  {string.Join("\n  ", lines)}\n}};";

    private static string Pair(double x, double y) => $"({Number(x)},{Number(y)})";

    /// <summary>Both ends. The error bars of pgfplots take differences, which lose a small end on a log axis.</summary>
    private static string? Bar(ChartPoint point, PanelDrawing drawn)
    {
        var ends = drawn.IntervalOf(point).Select(end => end.HasCap
            ? end.Value
            : drawn.Y.InverseTransform(
                end.Value == drawn.Y.Maximum ? drawn.Area.Top - Beyond : drawn.Area.Bottom + Beyond)).ToList();
        return ends.Count == 0 ? null : $"{Pair(point.X, ends[0])} {Pair(point.X, ends.Count > 1 ? ends[1] : point.Y)} {Gap}";
    }
}
