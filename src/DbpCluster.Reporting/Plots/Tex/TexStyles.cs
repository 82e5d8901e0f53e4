using OxyPlot;
using static DbpCluster.Reporting.Plots.Tex.TexText;

namespace DbpCluster.Reporting.Plots.Tex;

/// <summary>Defines colours, markers and dashes for pgfplots, from the same numbers that the other formats draw.</summary>
internal static class TexStyles
{
    public static string NameOf(SeriesStyle style) => $"dbp series {style.Number + 1}";

    public static string Line(Paint paint) =>
        $"color={NameOf(paint.Stroke)}, line width={Points(paint.Thickness)}, " + (paint.DashLengths is { Length: > 0 } dashes
            ? "dash pattern=" + string.Join(' ', dashes.Select((dash, index) => (index % 2 == 0 ? "on " : "off ") + Points(dash)))
            : "solid");

    public static IEnumerable<string> Define(IEnumerable<SeriesStyle> used)
    {
        var styles = used.Distinct().ToList();
        OxyColor[] fixedColours = [SeriesStyle.Ink, SeriesStyle.Grey, AxisDrawing.MajorGrid, AxisDrawing.MinorGrid];
        return
        [
            .. fixedColours.Union(styles.Select(style => style.Colour))
                .Select(colour => $@"\definecolor{{{NameOf(colour)}}}{{HTML}}{{{Hex(colour)}}}"),
            .. styles.Select(style => style.Marker).Distinct().Select(Declare),
            @"\pgfplotsset{",
            $"  dbp interval/.style={{forget plot, color=#1, line width={Points(SeriesStyle.BarThickness)}, mark=-, "
                + $"mark size={Points(PanelDrawing.CapWidth)}}},",
            .. styles.Select(Define),
            "}",
        ];
    }

    public static string NameOf(OxyColor colour) =>
        colour == SeriesStyle.Ink ? "dbp ink" : colour == SeriesStyle.Grey ? "dbp grey" : "dbp " + Hex(colour);

    private static string Hex(OxyColor colour) => Convert.ToHexString([colour.R, colour.G, colour.B]);

    private static string Define(SeriesStyle style)
    {
        var line = new Paint(OxyColors.Undefined, style.Colour, SeriesStyle.Thickness, style.Dashes);
        var marker = style.MarkerPaint;
        var fill = marker.Fill == OxyColors.White ? "white" : NameOf(marker.Fill);
        return $"  {NameOf(style)}/.style={{{Line(line)}, line join=round,\n"
            + $"    mark=dbp {style.Marker.Name}, mark options={{solid, line width={Points(marker.Thickness)}, fill={fill}}}}},";
    }

    private static string Declare(Marker marker)
    {
        var outline = marker.IsCircle
            ? $@"\pgfpathcircle{{\pgfpointorigin}}{{{Points(Marker.CircleRadius)}}}"
            : string.Join("%\n  ", marker.Corners.Select((corner, index) =>
                $@"\pgfpath{(index == 0 ? "move" : "line")}to{{\pgfqpoint{{{Points(corner.X)}}}{{{Points(-corner.Y)}}}}}"));
        return $"\\pgfdeclareplotmark{{dbp {marker.Name}}}{{%\n  {outline}\\pgfpathclose\\pgfusepathqfillstroke}}";
    }
}
