using System.Text;
using OxyPlot;
using UglyToad.PdfPig.Core;
using UglyToad.PdfPig.Graphics.Core;
using UglyToad.PdfPig.Graphics.Operations;
using UglyToad.PdfPig.Graphics.Operations.ClippingPaths;
using UglyToad.PdfPig.Graphics.Operations.General;
using UglyToad.PdfPig.Graphics.Operations.PathConstruction;
using UglyToad.PdfPig.Graphics.Operations.PathPainting;
using UglyToad.PdfPig.Graphics.Operations.SpecialGraphicsState;
using UglyToad.PdfPig.Writer;

namespace DbpCluster.Reporting.Plots.Pdf;

/// <summary>Writes what OxyPlot draws as one page of PDF. It has one typeface, so bold text is set regular.</summary>
/// <remarks>PDF's y runs upwards, so each y is negated, and the finished drawing is moved up by its height.</remarks>
internal sealed class PdfCanvas : Canvas, IDisposable
{
    // Control points this far along the tangents, in radii, make a Bézier curve a quarter of a circle.
    private const double Kappa = 0.5523;

    private readonly PdfDocumentBuilder _document = new();
    private readonly PdfPageBuilder _page;
    private readonly PdfFont _font;
    private readonly double _scale;

    public PdfCanvas(IEnumerable<string> fontFiles, double pointsPerPixel) =>
        (_page, _font, _scale) = (_document.AddPage(1, 1), new PdfFont(_document, fontFiles), pointsPerPixel);

    /// <summary>The drawing, of this size in pixels.</summary>
    public byte[] ToPdf(string title, double width, double height)
    {
        _page.PageSize = new PdfRectangle(0, 0, Round(width * _scale), Round(height * _scale));
        _page.CurrentStream.Operations.InsertRange(0,
        [
            new ModifyCurrentTransformationMatrix([_scale, 0, 0, _scale, 0, height * _scale]),
            new SetLineJoin(LineJoinStyle.Round),
        ]);
        _document.DocumentInformation.Title = Lettering.Literal(title);
        _document.DocumentInformation.Creator = "DbpCluster";
        return _document.Build();
    }

    public void Dispose() => _document.Dispose();

    public override void Markers(Marker marker, IReadOnlyList<ScreenPoint> centres, Paint paint) => Add(
        centres.SelectMany(centre =>
            marker.IsCircle ? Circle(centre) : Outline([.. marker.Corners.Select(corner => centre + corner)], closed: true)),
        paint);

    protected override bool CanWrite(Rune character) => _font.Has(character);

    protected override void Path(IReadOnlyList<IList<ScreenPoint>> lines, bool closed, Paint paint) =>
        Add(lines.SelectMany(line => Outline(line, closed)), paint);

    protected override void Write(TextLine line)
    {
        var (font, text) = _font.For(line.Text + line.Exponent);
        var (body, exponent) = (text[..line.Text.Length], text[line.Text.Length..]);
        double Length(string part, double size) =>
            part == "" ? 0 : _page.MeasureText(part, size, default, font)[^1].EndBaseLine.X;
        var bodyLength = Length(body, line.Size);
        var length = bodyLength + Length(exponent, line.ExponentSize);

        // Beyond ASCII the layout only estimates widths, so a longer text is narrowed to the room that was left for it.
        var narrowing = Math.Min(1, Lettering.Width(text, line.Size) / length);
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(-line.Rotation));
        var left = -length * ((int)line.Align + 1) / 2;
        Add(
            Push.Value,
            new ModifyCurrentTransformationMatrix(
                [Round(narrowing * cos), Round(narrowing * sin), Round(-sin), Round(cos), Round(line.At.X), Round(-line.At.Y)]),
            FillColour(line.Colour));
        _page.AddText(body, line.Size, new PdfPoint(Round(left), Round(-line.Drop)), font);
        if (exponent != "")
        {
            var raised = new PdfPoint(Round(left + bodyLength), Round(line.ExponentRise - line.Drop));
            _page.AddText(exponent, line.ExponentSize, raised, font);
        }

        Add(Pop.Value);
    }

    protected override void SetClip(OxyRect clippingRectangle) => Add(
        Push.Value,
        new AppendRectangle(clippingRectangle.Left, -clippingRectangle.Bottom, clippingRectangle.Width, clippingRectangle.Height),
        ModifyClippingByNonZeroWindingIntersect.Value,
        EndPath.Value);

    protected override void ResetClip() => Add(Pop.Value);

    private static IEnumerable<IGraphicsStateOperation> Outline(IList<ScreenPoint> points, bool closed) =>
    [
        new BeginNewSubpath(Round(points[0].X), Round(-points[0].Y)),
        .. points.Skip(1).Select(point => new AppendStraightLineSegment(Round(point.X), Round(-point.Y))),
        .. closed ? [CloseSubpath.Value] : Array.Empty<IGraphicsStateOperation>(),
    ];

    private static IEnumerable<IGraphicsStateOperation> Circle(ScreenPoint centre)
    {
        var from = new ScreenVector(Marker.CircleRadius, 0);
        yield return new BeginNewSubpath(Round(centre.X + from.X), Round(-centre.Y));
        for (var quarter = 0; quarter < 4; quarter++)
        {
            var to = new ScreenVector(-from.Y, from.X);
            var (first, second, end) = (centre + from + (to * Kappa), centre + to + (from * Kappa), centre + to);
            yield return new AppendDualControlPointBezierCurve(
                Round(first.X), Round(-first.Y), Round(second.X), Round(-second.Y), Round(end.X), Round(-end.Y));
            from = to;
        }

        yield return CloseSubpath.Value;
    }

    private static SetNonStrokeColorDeviceRgb FillColour(OxyColor colour) =>
        new(Level(colour.R), Level(colour.G), Level(colour.B));

    private static double Level(byte channel) => Round(channel / 255.0);

    private static double Round(double value) => Math.Round(value, 3);

    private void Add(IEnumerable<IGraphicsStateOperation> outline, Paint paint)
    {
        Add(
            FillColour(paint.Fill),
            new SetStrokeColorDeviceRgb(Level(paint.Stroke.R), Level(paint.Stroke.G), Level(paint.Stroke.B)),
            new SetLineWidth(paint.Thickness),
            new SetLineDashPattern([.. paint.DashLengths.Select(Round)], 0));
        Add(outline);
        Add(!paint.Fill.IsVisible() ? StrokePath.Value
            : paint.IsStroked ? FillPathNonZeroWindingAndStroke.Value
            : FillPathNonZeroWinding.Value);
    }

    private void Add(params IEnumerable<IGraphicsStateOperation> operations) =>
        _page.CurrentStream.Operations.AddRange(operations);
}
