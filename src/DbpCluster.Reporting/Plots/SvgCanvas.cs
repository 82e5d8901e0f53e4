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
internal sealed class SvgCanvas : Canvas
{
    // A longer text is held to its length in Helvetica, or in a wider font it would outgrow its room.
    private const double LongestFreeText = 40;

    private readonly StringBuilder _svg = new();

    /// <summary>A coordinate, to a tenth of a pixel.</summary>
    public static string N(double value) => Math.Round(value, 1).ToString(CultureInfo.InvariantCulture);

    /// <summary>The drawing, of this size in pixels. With a width in inches, it is scaled to that.</summary>
    public string ToSvg(string title, double width, double height, double? inches = null)
    {
        var size = inches is null
            ? $"width=\"{N(width)}\" height=\"{N(height)}\""
            : string.Create(CultureInfo.InvariantCulture, $"width=\"{inches}in\" height=\"{inches * height / width:0.###}in\"");
        return $"""<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {N(width)} {N(height)}" """
            + """role="img" font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" stroke-linejoin="round">"""
            + $"""<title>{SecurityElement.Escape(Literal(title))}</title><rect width="100%" height="100%" fill="#fff"/>"""
            + $"\n{_svg}</svg>\n";
    }

    public override void Markers(Marker marker, IReadOnlyList<ScreenPoint> centres, Paint paint)
    {
        var outline = Outline(marker);
        Append(string.Concat(centres.Select(centre => "M" + Pair(centre.X, centre.Y) + outline)), paint);
    }

    protected override void Path(IReadOnlyList<IList<ScreenPoint>> lines, bool closed, Paint paint) => Append(
        string.Concat(lines.Select(line => "M" + string.Join(' ', line.Select(at => Pair(at.X, at.Y))) + (closed ? "z" : ""))),
        paint);

    protected override void Write(TextLine line)
    {
        var length = line.Exponent is null ? Lettering.Length(line.Text, line.Size, line.Bold) : 0;
        _svg.Append("<text x=\"" + N(line.At.X) + "\" y=\"" + N(line.At.Y + line.Drop) + "\"")
            .Append(" font-size=\"" + N(line.Size) + "\" fill=\"" + Hex(line.Colour) + "\"")
            .Append(line.Align switch
            {
                HorizontalAlignment.Center => " text-anchor=\"middle\"",
                HorizontalAlignment.Right => " text-anchor=\"end\"",
                _ => "",
            })
            .Append(line.Bold ? " font-weight=\"bold\"" : "")
            .Append(length > LongestFreeText ? $" textLength=\"{N(length)}\" lengthAdjust=\"spacingAndGlyphs\"" : "")
            .Append(line.Rotation == 0 ? "" : $" transform=\"rotate({N(line.Rotation)} {N(line.At.X)} {N(line.At.Y)})\"")
            .Append('>').Append(SecurityElement.Escape(line.Text))
            .Append(SecurityElement.Escape(line.Exponent) is { } exponent
                ? $"<tspan dy=\"{N(-line.ExponentRise)}\" font-size=\"{N(line.ExponentSize)}\">{exponent}</tspan>"
                : "")
            .Append("</text>\n");
    }

    // A nested viewport clips without needing an id.
    protected override void SetClip(OxyRect clippingRectangle)
    {
        var (x, y) = (N(clippingRectangle.Left), N(clippingRectangle.Top));
        var (width, height) = (N(clippingRectangle.Width), N(clippingRectangle.Height));
        _svg.Append("<svg x=\"" + x + "\" y=\"" + y + "\" width=\"" + width + "\" height=\"" + height + "\"")
            .Append(" viewBox=\"" + string.Join(' ', x, y, width, height) + "\">\n");
    }

    protected override void ResetClip() => _svg.Append("</svg>\n");

    /// <summary>Steps from the marker's centre, in the shortest notation, since a chart repeats them for every point.</summary>
    private static string Outline(Marker marker)
    {
        const double Radius = Marker.CircleRadius;
        var outline = new StringBuilder("m");
        if (marker.IsCircle)
        {
            var halfTurn = $"a{Pair(Radius, Radius)} 0 1 0 ";
            outline.Append(Pair(-Radius, 0) + halfTurn + Pair(2 * Radius, 0) + halfTurn + Pair(-2 * Radius, 0));
        }
        else
        {
            outline.Append(Pair(marker.Corners[0].X, marker.Corners[0].Y));
            var afterSlope = false;
            foreach (var step in marker.Corners.Zip(marker.Corners.Skip(1), (from, to) => to - from))
            {
                var slope = (afterSlope ? " " : "l") + Pair(step.X, step.Y);
                outline.Append(step.Y == 0 ? "h" + N(step.X) : step.X == 0 ? "v" + N(step.Y) : slope);
                afterSlope = step.X != 0 && step.Y != 0;
            }
        }

        return outline.Append('z').Replace(",-", "-").Replace(" -", "-").ToString();
    }

    private static string Pair(double x, double y) => N(x) + "," + N(y);

    private static string Hex(OxyColor colour) =>
        colour.IsVisible() ? "#" + Convert.ToHexStringLower([colour.R, colour.G, colour.B]) : "none";

    private void Append(string outline, Paint paint) => _svg
        .Append("<path d=\"" + outline + "\" fill=\"" + Hex(paint.Fill) + "\"")
        .Append(paint.IsStroked ? $" stroke=\"{Hex(paint.Stroke)}\" stroke-width=\"{N(paint.Thickness)}\"" : "")
        .Append(paint.DashLengths is { Length: > 0 } dashes ? $" stroke-dasharray=\"{string.Join(' ', dashes.Select(N))}\"" : "")
        .Append("/>\n");
}
