using System.Security.Cryptography;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using OxyPlot;
using static System.FormattableString;

namespace DbpCluster.Reporting.Plots;

/// <summary>OxyPlot's SVG writer, for drawings that scale and that can stand beside each other in a page.</summary>
internal sealed partial class SvgCanvas(Stream stream)
    : SvgRenderContext(stream, 0, 0, isDocument: false, new PdfRenderContext(0, 0, OxyColors.White), OxyColors.Undefined, false)
{
    // A longer text is held to its length in Helvetica. In a wider font it would outgrow its room.
    private const double LongestFreeText = 40;

    /// <summary>One <c>svg</c> element, which is also a whole file.</summary>
    /// <param name="title">For screen readers.</param>
    /// <param name="draw">Draws, and returns the size of the drawing in pixels.</param>
    /// <param name="inches">A width to scale the drawing to.</param>
    public static string Write(string title, Func<IRenderContext, OxySize> draw, double? inches = null)
    {
        using var stream = new MemoryStream();
        using var canvas = new SvgCanvas(stream);
        var size = draw(canvas);
        canvas.Complete();
        canvas.Flush();
        stream.Position = 0;
        var drawn = XElement.Load(stream);

        // OxyPlot numbers the clip paths of every drawing from 1, so two drawings in one page would clip each other.
        var clipName = "clip" + Convert.ToHexStringLower(SHA256.HashData(stream.ToArray()), 0, 4);
        foreach (var element in drawn.Descendants().ToList())
        {
            Tidy(element, clipName);
            ShareStyle(element);
        }

        var (names, scale, unit) = (drawn.Name.Namespace, inches / size.Width ?? 1, inches is null ? "" : "in");
        return new XElement(
            drawn.Name,
            new XAttribute("width", Invariant($"{size.Width * scale:0.###}{unit}")),
            new XAttribute("height", Invariant($"{size.Height * scale:0.###}{unit}")),
            new XAttribute("viewBox", Invariant($"0 0 {size.Width} {size.Height}")),
            new XAttribute("role", "img"),
            new XAttribute("font-family", "Helvetica, Arial, 'Liberation Sans', sans-serif"),
            new XElement(names + "title", TextLayout.Shown(TextLayout.Literal(title))),
            new XElement(names + "rect", new XAttribute("width", "100%"), new XAttribute("height", "100%"),
                new XAttribute("fill", "#fff")),
            drawn.Elements()).ToString(SaveOptions.DisableFormatting) + "\n";
    }

    /// <summary>Draws only to learn the layout.</summary>
    public static T Discarding<T>(Func<IRenderContext, T> draw)
    {
        using var canvas = new SvgCanvas(Stream.Null);
        var result = draw(canvas);
        canvas.Complete();
        return result;
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        TextLayout.Measure(text, fontSize);

    // Our dashes are multiples of the thickness, and OxyPlot's SVG writer takes them as pixels.
    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray,
        LineJoin lineJoin) =>
        base.DrawLine(
            points, stroke, thickness, edgeRenderingMode, dashArray?.Select(one => one * thickness).ToArray(), lineJoin);

    // The baseline is placed by number, because converters from SVG to PDF ignore dominant-baseline.
    public override void DrawText(
        ScreenPoint p, string text, OxyColor c, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        foreach (var (line, at, size) in TextLayout.Baselines(p, text, fontSize, rotate, valign))
        {
            base.DrawText(at, line, c, null, size, fontWeight, rotate, halign, VerticalAlignment.Bottom, null);
        }
    }

    private static void Tidy(XElement element, string clipName)
    {
        element.SetAttributeValue("dominant-baseline", null);
        element.SetAttributeValue("shape-rendering", null);
        foreach (var attribute in element.Attributes())
        {
            attribute.Value = NeedlessDigits().Replace(attribute.Value, "").Replace("clipPath", clipName);
        }

        var isBold = (double?)element.Attribute("font-weight") > FontWeights.Normal;
        element.SetAttributeValue("font-weight", isBold ? "bold" : null);
        var length = TextLayout.Length(element.Value, (double?)element.Attribute("font-size") ?? 0, isBold);
        if (length > LongestFreeText)
        {
            element.Add(new XAttribute("textLength", Math.Round(length, 1)), new XAttribute("lengthAdjust", "spacingAndGlyphs"));
        }
    }

    /// <summary>Moves a shape into a group with the shapes of the same style before it, which halves a drawing's size.</summary>
    private static void ShareStyle(XElement shape)
    {
        if (shape.Attribute("style") is { } style)
        {
            if (shape.PreviousNode is not XElement group || group.Attribute("style")?.Value != style.Value)
            {
                shape.AddBeforeSelf(group = new XElement(shape.Name.Namespace + "g", style));
            }

            style.Remove();
            shape.Remove();
            group.Add(shape);
        }
    }

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex NeedlessDigits();
}
