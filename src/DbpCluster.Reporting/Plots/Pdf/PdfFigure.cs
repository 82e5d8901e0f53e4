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

/// <summary>Writes what OxyPlot draws as one page of PDF, through PdfPig. Bold text is set regular.</summary>
/// <remarks>
/// OxyPlot's own PDF exporter cannot embed a font, which journals require, and it prints "ω ж Ł" as "É 6 A". Its exporter
/// for Skia throws on a machine without fonts.
/// </remarks>
internal sealed class PdfFigure(PdfPageBuilder page, PdfFont font) : ClippingRenderContext
{
    private const double Scale = 72 / JournalFigure.PixelsPerInch;

    /// <summary>Embeds the first usable TrueType file. With none, the PDF names the standard Helvetica.</summary>
    /// <param name="figure">What is drawn.</param>
    /// <param name="fontFiles">By default, the machine's Liberation Sans or Arial.</param>
    public static byte[] Write(Chart figure, IEnumerable<string>? fontFiles = null)
    {
        using var document = new PdfDocumentBuilder();
        var (page, font) = (document.AddPage(1, 1), new PdfFont(document, fontFiles ?? SystemFonts.LikeHelvetica()));
        var size = new ChartDrawing(figure, new PdfFigure(page, font), font.Has).Size;

        // PDF's y runs upwards, so each y was negated, and the finished drawing is moved up by its height.
        page.PageSize = new PdfRectangle(0, 0, Round(size.Width * Scale), Round(size.Height * Scale));
        page.CurrentStream.Operations.InsertRange(0,
        [
            new ModifyCurrentTransformationMatrix([Scale, 0, 0, Scale, 0, size.Height * Scale]),
            new SetLineJoin(LineJoinStyle.Round),
        ]);
        document.DocumentInformation.Title = TextLayout.Shown(TextLayout.Literal(figure.Title));
        document.DocumentInformation.Creator = "DbpCluster";
        return document.Build();
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray,
        LineJoin lineJoin) => AddPath(points, closed: false, OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) => AddPath(points, closed: true, fill, stroke, thickness, dashArray);

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        TextLayout.Measure(text, fontSize);

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(-rotation));
        foreach (var (line, at, size) in TextLayout.Baselines(p, text, fontSize, rotation, verticalAlignment))
        {
            var spelled = font.Spell(line);
            var length = page.MeasureText(spelled, size, default, font.Added)[^1].EndBaseLine.X;

            // Beyond ASCII the layout only estimates widths, so a longer text is narrowed to the room that was left for it.
            var narrowing = Math.Min(1, TextLayout.Width(line, size) / length);
            double[] placing = [narrowing * cos, narrowing * sin, -sin, cos, at.X, -at.Y];
            Add(Push.Value, new ModifyCurrentTransformationMatrix(Array.ConvertAll(placing, Round)), FillColour(fill));
            page.AddText(spelled, size, new PdfPoint(Round(-length * ((int)horizontalAlignment + 1) / 2), 0), font.Added);
            Add(Pop.Value);
        }
    }

    protected override void SetClip(OxyRect clippingRectangle) => Add(
        Push.Value,
        new AppendRectangle(clippingRectangle.Left, -clippingRectangle.Bottom, clippingRectangle.Width, clippingRectangle.Height),
        ModifyClippingByNonZeroWindingIntersect.Value,
        EndPath.Value);

    protected override void ResetClip() => Add(Pop.Value);

    private static SetNonStrokeColorDeviceRgb FillColour(OxyColor colour) =>
        new(Level(colour.R), Level(colour.G), Level(colour.B));

    private static double Level(byte channel) => Round(channel / 255.0);

    private static double Round(double value) => Math.Round(value, 3);

    private void AddPath(
        IList<ScreenPoint> points, bool closed, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        var isStroked = stroke.IsVisible() && thickness > 0;
        if (points.Count > 1 && (isStroked || fill.IsVisible()))
        {
            Add(
                FillColour(fill),
                new SetStrokeColorDeviceRgb(Level(stroke.R), Level(stroke.G), Level(stroke.B)),
                new SetLineWidth(thickness),
                new SetLineDashPattern([.. (dashes ?? []).Select(dash => Round(dash * thickness))], 0),
                new BeginNewSubpath(Round(points[0].X), Round(-points[0].Y)));
            Add(points.Skip(1).Select(point => new AppendStraightLineSegment(Round(point.X), Round(-point.Y))));
            Add(closed ? [CloseSubpath.Value] : []);
            Add(!fill.IsVisible() ? StrokePath.Value
                : isStroked ? FillPathNonZeroWindingAndStroke.Value
                : FillPathNonZeroWinding.Value);
        }
    }

    private void Add(params IEnumerable<IGraphicsStateOperation> operations) =>
        page.CurrentStream.Operations.AddRange(operations);
}
