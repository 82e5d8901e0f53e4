using DbpCluster.Reporting.Plots.Pdf;
using DbpCluster.Reporting.Plots.Tex;

namespace DbpCluster.Reporting.Plots;

/// <summary>A panel and its legend as a figure for one column of a journal. The title is metadata, and is not drawn.</summary>
internal static class JournalFigure
{
    public const double Inches = 3.5;

    /// <summary>In pixels. At this width, the charts' text of 13 pixels is printed at 8 points.</summary>
    public const int Width = 410;

    public const double PointsPerPixel = Inches * 72 / Width;

    private const int PanelHeight = 290;

    public static string Svg(string title, Panel panel)
    {
        var canvas = new SvgCanvas();
        var layout = Draw(title, panel, canvas);
        return canvas.ToSvg(title, layout.Width, layout.Height, Inches);
    }

    /// <summary>One page of vectors and text, with the machine's Liberation Sans or Arial embedded if it has one.</summary>
    public static byte[] Pdf(string title, Panel panel) => Pdf(title, panel, SystemFonts.LikeHelvetica());

    /// <summary>Embeds the first usable one of these TrueType files. With none, the PDF names the standard Helvetica.</summary>
    public static byte[] Pdf(string title, Panel panel, IEnumerable<string> fontFiles)
    {
        using var canvas = new PdfCanvas(fontFiles, PointsPerPixel);
        var layout = Draw(title, panel, canvas);
        return canvas.ToPdf(title, layout.Width, layout.Height);
    }

    /// <summary>pgfplots code that compiles alone, and is <c>\columnwidth</c> wide where a document inputs it.</summary>
    public static string Tex(string title, Panel panel) =>
        TexFigure.Write(title, panel, Draw(title, panel, new BlankCanvas(TexText.CanWrite)));

    private static ChartLayout Draw(string title, Panel panel, Canvas canvas) => ChartDrawing.Draw(
        new Chart(title, [panel with { Title = null }])
        {
            PanelWidth = Width,
            PanelHeight = PanelHeight,
            ShowTitle = false,
            ForPrint = true,
        },
        canvas);
}
