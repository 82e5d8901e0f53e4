using System.Globalization;
using System.Text;
using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>What charts are drawn on, in pixels from the top left. A format supplies paths, markers, text and clipping.</summary>
internal abstract class Canvas : ClippingRenderContext
{
    /// <summary>Raises the rest of a text. Literal text holds no control character, so it cannot hold this one.</summary>
    public const char Superscript = '\u0001';

    private const char OpeningBrace = '\u0002';

    protected Canvas() => RendersToScreen = false;

    /// <summary>Keeps OxyPlot from reading <c>_{</c> and <c>^{</c> in a text as markup.</summary>
    public static string HideMarkup(string text) => text.Replace('{', OpeningBrace);

    public static string ShowMarkup(string text) => text.Replace(OpeningBrace, '{');

    /// <summary>The text on one line, with an escape for each character that this canvas lacks. Measure the result.</summary>
    public string Literal(string text) => string.Concat(
        Lettering.Literal(text).EnumerateRunes().Select(rune => CanWrite(rune) ? rune.ToString() : Escape(rune)));

    public void Line(OxyColor colour, double thickness, double[]? dashes, params ScreenPoint[] points) =>
        DrawLine(points, colour, thickness, EdgeRenderingMode.Automatic, dashes, LineJoin.Round);

    /// <summary>One line of literal text, centred on the height of <paramref name="at"/>.</summary>
    public void Text(
        ScreenPoint at, string text, double size, HorizontalAlignment align = HorizontalAlignment.Left, bool bold = false) =>
        DrawText(
            at, text, SeriesStyle.Ink, null, size, bold ? FontWeights.Bold : FontWeights.Normal, 0, align,
            VerticalAlignment.Middle, null);

    public abstract void Markers(Marker marker, IReadOnlyList<ScreenPoint> centres, Paint paint);

    public sealed override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray,
        LineJoin lineJoin) => PathIfVisible([points], closed: false, new(OxyColors.Undefined, stroke, thickness, dashArray));

    public sealed override void DrawLineSegments(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray,
        LineJoin lineJoin) =>
        PathIfVisible(points.Chunk(2), closed: false, new(OxyColors.Undefined, stroke, thickness, dashArray));

    public sealed override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) => PathIfVisible([points], closed: true, new(fill, stroke, thickness, dashArray));

    public sealed override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string? fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        // The baseline is placed by number, since converters from SVG to PDF ignore dominant-baseline.
        var drop = verticalAlignment switch { VerticalAlignment.Top => 0.9, VerticalAlignment.Middle => 0.35, _ => -0.2 };
        var parts = ShowMarkup(text).Split(Superscript);
        Write(new TextLine(p, fontSize * drop, parts[0], parts.ElementAtOrDefault(1), fontSize, fill)
        {
            Align = horizontalAlignment,
            Rotation = rotation,
            Bold = fontWeight >= FontWeights.Bold,
        });
    }

    public sealed override OxySize MeasureText(string? text, string? fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new OxySize(Lettering.Width(text, fontSize), 1.15 * fontSize);

    protected virtual bool CanWrite(Rune character) => true;

    /// <summary>Paints one or more lines, each through two or more points.</summary>
    protected abstract void Path(IReadOnlyList<IList<ScreenPoint>> lines, bool closed, Paint paint);

    protected abstract void Write(TextLine line);

    private static string Escape(Rune character) =>
        string.Concat(character.ToString().Select(unit => @"\u" + ((int)unit).ToString("x4", CultureInfo.InvariantCulture)));

    private void PathIfVisible(IEnumerable<IList<ScreenPoint>> lines, bool closed, Paint paint)
    {
        var drawn = lines.Where(line => line.Count > 1).ToList();
        if (drawn.Count > 0 && (paint.IsStroked || paint.Fill.IsVisible()))
        {
            Path(drawn, closed, paint);
        }
    }
}

/// <summary>How a shape is filled and outlined. Dashes and their gaps are multiples of the thickness.</summary>
internal sealed record Paint(OxyColor Fill, OxyColor Stroke, double Thickness, double[]? Dashes = null)
{
    public bool IsStroked => Stroke.IsVisible() && Thickness > 0;

    public double[] DashLengths => [.. (Dashes ?? []).Select(dash => dash * Thickness)];
}

/// <param name="At">What the text is aligned with and turned about.</param>
/// <param name="Drop">From there down to the baseline.</param>
/// <param name="Text">On the baseline.</param>
/// <param name="Exponent">Raised after it.</param>
/// <param name="Size">The font's size.</param>
/// <param name="Colour">The ink.</param>
internal sealed record TextLine(ScreenPoint At, double Drop, string Text, string? Exponent, double Size, OxyColor Colour)
{
    public HorizontalAlignment Align { get; init; }

    /// <summary>Clockwise, in degrees.</summary>
    public double Rotation { get; init; }

    public bool Bold { get; init; }

    public double ExponentSize => 0.8 * Size;

    public double ExponentRise => 0.4 * Size;
}
