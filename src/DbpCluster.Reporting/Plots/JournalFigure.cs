namespace DbpCluster.Reporting.Plots;

/// <summary>A panel and its legend as a figure for one column of a journal. The title is metadata, and is not drawn.</summary>
internal static class JournalFigure
{
    public const double Inches = 3.5;

    /// <summary>In pixels. At this width, the charts' text of 13 pixels is printed at 8 points.</summary>
    public const int Width = 410;

    public const int Height = 290;

    public static Chart ChartOf(string title, Panel panel, int height = Height) =>
        new(title, [panel], Width, height) { ShowTitle = false };

    public static string Svg(string title, Panel panel, int height = Height) => ChartOf(title, panel, height).ToSvg(Inches);
}
