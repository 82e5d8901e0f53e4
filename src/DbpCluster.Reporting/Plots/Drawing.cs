using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Short forms of OxyPlot's drawing calls. Places are in pixels from the top left.</summary>
internal static class Drawing
{
    public static void Line(
        this IRenderContext canvas, OxyColor colour, double thickness, double[]? dashes, params ScreenPoint[] points) =>
        canvas.DrawLine(points, colour, thickness, EdgeRenderingMode.Automatic, dashes, LineJoin.Round);

    /// <summary>Draws a text, centred on the height of <paramref name="at"/>.</summary>
    public static void Text(
        this IRenderContext canvas, ScreenPoint at, string text, double size,
        HorizontalAlignment align = HorizontalAlignment.Center, bool bold = false) => canvas.DrawText(
            at, text, SeriesStyle.Ink, null, size, bold ? FontWeights.Bold : FontWeights.Normal, 0, align,
            VerticalAlignment.Middle);
}
