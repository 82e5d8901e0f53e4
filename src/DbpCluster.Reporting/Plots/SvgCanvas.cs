using System.Globalization;
using System.Security;
using System.Text;
using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Writes what OxyPlot draws as SVG.</summary>
/// <remarks>
/// OxyPlot's own exporter numbers its clip paths from one, so two of its figures in one page clip each other, and it
/// draws one model to a file.
/// </remarks>
internal sealed class SvgCanvas : ClippingRenderContext
{
    /// <summary>Raises the rest of a text. Literal text holds no control character, so it cannot hold this one.</summary>
    public const char Superscript = '\u0001';

    private const char OpeningBrace = '\u0002';

    // A longer text is held to its length in Helvetica, or in a wider font it would outgrow its room.
    private const double LongestFreeText = 40;

    private readonly StringBuilder _svg = new();

    public SvgCanvas() => RendersToScreen = false;

    /// <summary>Keeps OxyPlot from reading <c>_{</c> and <c>^{</c> in a text as markup.</summary>
    public static string HideMarkup(string text) => text.Replace('{', OpeningBrace);

    public string ToSvg(string title, double width, double height) =>
        $"""<svg xmlns="http://www.w3.org/2000/svg" width="{N(width)}" height="{N(height)}" viewBox="0 0 {N(width)} {N(height)}" """
        + """role="img" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" stroke-linejoin="round">"""
        + $"""<title>{SecurityElement.Escape(Lettering.Literal(title))}</title><rect width="100%" height="100%" fill="#fff"/>"""
        + $"\n{_svg}</svg>\n";

    public void Line(OxyColor colour, double thickness, double[]? dashes, params ScreenPoint[] points) =>
        DrawLine(points, colour, thickness, EdgeRenderingMode.Automatic, dashes, LineJoin.Round);

    /// <summary>One line of literal text, centred on the height of <paramref name="at"/>.</summary>
    public void Text(ScreenPoint at, string text, double size, HorizontalAlignment align = HorizontalAlignment.Left, bool bold = false) =>
        DrawText(at, text, SeriesStyle.Ink, null, size, bold ? FontWeights.Bold : FontWeights.Normal, 0, align, VerticalAlignment.Middle, null);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray,
        LineJoin lineJoin) => Path(Outline(points), OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawLineSegments(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray,
        LineJoin lineJoin) => Path(string.Concat(points.Chunk(2).Select(Outline)), OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) => Path(Outline(points) + "z", fill, stroke, thickness, dashArray);

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string? fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        // The baseline is placed by number, since converters to PDF ignore dominant-baseline.
        var baseline = p.Y + (fontSize * verticalAlignment switch { VerticalAlignment.Top => 0.9, VerticalAlignment.Middle => 0.35, _ => -0.2 });
        text = text.Replace(OpeningBrace, '{');
        var (parts, bold) = (SecurityElement.Escape(text).Split(Superscript), fontWeight >= FontWeights.Bold);
        var length = parts.Length == 1 ? Lettering.Length(text, fontSize, bold) : 0;
        _svg.Append("<text x=\"" + N(p.X) + "\" y=\"" + N(baseline) + "\" font-size=\"" + N(fontSize) + "\" fill=\"" + Paint(fill) + "\"")
            .Append(horizontalAlignment switch
            {
                HorizontalAlignment.Center => " text-anchor=\"middle\"",
                HorizontalAlignment.Right => " text-anchor=\"end\"",
                _ => "",
            })
            .Append(bold ? " font-weight=\"bold\"" : "")
            .Append(length > LongestFreeText ? $" textLength=\"{N(length)}\" lengthAdjust=\"spacingAndGlyphs\"" : "")
            .Append(rotation == 0 ? "" : $" transform=\"rotate({N(rotation)} {N(p.X)} {N(p.Y)})\"")
            .Append('>').Append(parts[0])
            .Append(parts.Length > 1 ? $"<tspan dy=\"{N(-0.4 * fontSize)}\" font-size=\"{N(0.8 * fontSize)}\">{parts[1]}</tspan>" : "")
            .Append("</text>\n");
    }

    public override OxySize MeasureText(string? text, string? fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new OxySize(Lettering.Width(text, fontSize), 1.15 * fontSize);

    /// <summary>Draws a shape whose outline is given in SVG's path notation.</summary>
    public void Path(string outline, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes = null)
    {
        var stroked = stroke.IsVisible() && thickness > 0;
        if (outline.Length > 0 && (stroked || fill.IsVisible()))
        {
            _svg.Append("<path d=\"" + outline + "\" fill=\"" + Paint(fill) + "\"")
                .Append(stroked ? $" stroke=\"{Paint(stroke)}\" stroke-width=\"{N(thickness)}\"" : "")
                .Append(dashes is { Length: > 0 } ? $" stroke-dasharray=\"{string.Join(' ', dashes.Select(dash => N(dash * thickness)))}\"" : "")
                .Append("/>\n");
        }
    }

    /// <summary>A coordinate, to a tenth of a pixel.</summary>
    public static string N(double value) => Math.Round(value, 1).ToString(CultureInfo.InvariantCulture);

    // A nested viewport clips without needing an id.
    protected override void SetClip(OxyRect clippingRectangle)
    {
        var (x, y, width, height) = (N(clippingRectangle.Left), N(clippingRectangle.Top), N(clippingRectangle.Width), N(clippingRectangle.Height));
        _svg.Append("<svg x=\"" + x + "\" y=\"" + y + "\" width=\"" + width + "\" height=\"" + height + "\"")
            .Append(" viewBox=\"" + string.Join(' ', x, y, width, height) + "\">\n");
    }

    protected override void ResetClip() => _svg.Append("</svg>\n");

    private static string Outline(IList<ScreenPoint> points) =>
        points.Count < 2 ? "" : "M" + string.Join(' ', points.Select(point => N(point.X) + "," + N(point.Y)));

    private static string Paint(OxyColor colour) => colour.IsVisible() ? "#" + Convert.ToHexStringLower([colour.R, colour.G, colour.B]) : "none";
}
