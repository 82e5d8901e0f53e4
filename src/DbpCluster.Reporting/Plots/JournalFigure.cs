using DbpCluster.Phy;

namespace DbpCluster.Reporting.Plots;

/// <summary>Panels and their legend as a figure for a journal. The title is metadata, and is not drawn.</summary>
internal static class JournalFigure
{
    /// <summary>One column.</summary>
    public const double Inches = 3.5;

    /// <summary>At this scale, the charts' text of 13 pixels is printed at 8 points.</summary>
    public const double PixelsPerInch = 410 / Inches;

    public const int Height = 290;

    private const int HeightInRow = 220;
    private const int LeastHeight = 110;
    private const int LeastWidth = 190;

    public static Chart Of(string title, Panel panel) => Of(title, [panel], Inches, height: null);

    /// <param name="title">Metadata.</param>
    /// <param name="panels">With the same axes. They stand side by side, in as few rows as they fit into.</param>
    /// <param name="width">In inches.</param>
    /// <param name="height">In inches, with the legend. With null it is what the panels and the legend need.</param>
    /// <exception cref="BadInputException">The height is too small.</exception>
    public static Chart Of(string title, IReadOnlyList<Panel> panels, double width, double? height)
    {
        var rows = (int)Math.Ceiling(panels.Count / Math.Max(Math.Floor(width * PixelsPerInch / LeastWidth), 1));
        var columns = (panels.Count + rows - 1) / rows;
        var chart = new Chart(title, panels, width * PixelsPerInch / columns, panels.Count > 1 ? HeightInRow : Height)
        { ShowTitle = false, Columns = panels.Count > 1 ? columns : null };
        if (height is null)
        {
            return chart;
        }

        var rest = ChartDrawing.Measure(chart).Size.Height - (rows * chart.PanelHeight);
        var least = Math.Ceiling(10 * (rest + (rows * LeastHeight) + 1) / PixelsPerInch) / 10;
        return (Math.Round(height.Value * PixelsPerInch) - rest) / rows is >= LeastHeight and var each
            ? chart with { PanelHeight = each }
            : throw new BadInputException(FormattableString.Invariant(
                $"--size: with its legend, this figure needs a height of {least} inches. Give that, or only a width."));
    }

    public static string Svg(Chart figure) => figure.ToSvg(figure.Width / PixelsPerInch);
}
