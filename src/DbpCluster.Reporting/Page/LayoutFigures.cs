using DbpCluster.Arrays.Storage;
using DbpCluster.Phy.Detection;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;
using OxyPlot;

namespace DbpCluster.Reporting.Page;

/// <summary>The antenna clusters and the fusion node, with the traffic on each link.</summary>
internal static class LayoutFigures
{
    private const int MostDiagrams = 4;
    private const int MostRows = 6;
    private const double RowHeight = 72;
    private const double ClusterWidth = 104;
    private const double FusionLeft = PageFigure.Width - 62;

    public static readonly OxyColor BoxFill = OxyColor.FromRgb(0xf1, 0xf4, 0xf7);

    /// <summary>Receivers that load the links alike share a diagram. Arrows have one scale in all of them.</summary>
    public static IEnumerable<Html> Of(Comparison page)
    {
        var measured = page.Curves.Where(curve => curve.Bandwidth is not null).ToList();
        var groups = page.Leading(measured, measured.Count)
            .Select(curve => (Curve: curve, Rows: RowsOf(curve.Summary), Relays: RelayFigure.Of(curve.Summary)))
            .GroupBy(diagram => diagram.Relays?.ToString() ?? string.Join('\n', diagram.Rows)).ToList();
        var leading = page.Leading(groups.Select(group => group.First().Curve), MostDiagrams);
        var shown = groups.Where(group => leading.Contains(group.First().Curve)).ToList();
        var busiest = leading.Max(curve => curve.Summary.BusiestLinkGbitPerSecond) ?? 0;
        foreach (var group in shown)
        {
            var (first, others) = (group.First(), group.Skip(1).Select(diagram => diagram.Curve.Name).ToList());
            var title = $"Links of {first.Curve.Name}";
            yield return PageFigure.Of(
                title,
                first.Relays?.Draw(title, busiest) ?? Draw(title, first.Rows, busiest),
                $"{Display.Amount(first.Curve.Bandwidth)} Gbit/s in all."
                + (others.Count > 0 ? $" The same for {Sentences.List(others)}." : "")
                + (group == shown[^1] ? Comparison.Omission(shown.Sum(alike => alike.Count()), measured.Count, "the table of receivers") : ""));
        }
    }

    private static List<Row> RowsOf(CurveSummary summary)
    {
        var sizes = summary.Scenario.ClustersOf(summary.Receiver).Sizes;
        Load FlowOf(long bytes) => Load.Of(summary, bytes);
        var links = summary.Traffic.Links.Zip(sizes).Select((link, cluster) => new Row(
            Partition.NameOf(cluster), Display.Count(link.Second, "antenna"), FlowOf(link.First.UpPayload), FlowOf(link.First.DownPayload))).ToList();
        var groups = LinkGroups.Of(links, link => link.Name, link => (link.Size, link.Up.Label, link.Down.Label)).ToList();
        if (groups.Count > MostRows)
        {
            var byLoad = groups.OrderByDescending(group => group.Links[0].Up.Bytes).ToList();
            var rest = byLoad.Skip(MostRows - 1).SelectMany(group => group.Links).ToList();
            groups = [.. byLoad.Take(MostRows - 1), ($"{rest.Count} others", [rest[0] with { Size = "at most" }])];
        }

        return [.. groups.Select(group => group.Links[0] with { Name = group.Label })];
    }

    private static string Draw(string title, List<Row> rows, double busiest)
    {
        var canvas = new SvgCanvas();
        var height = rows.Count * RowHeight;
        DrawBox(canvas, new OxyRect(FusionLeft, 10, PageFigure.Width - FusionLeft - 1, height - 20), "fusion", "node");
        foreach (var (index, row) in rows.Index())
        {
            var middle = (index + 0.5) * RowHeight;
            DrawBox(canvas, new OxyRect(1, middle - 26, ClusterWidth, 52), row.Name, row.Size);
            DrawArrow(canvas, row.Up, busiest, middle, side: -1);
            DrawArrow(canvas, row.Down, busiest, middle, side: 1);
        }

        return canvas.ToSvg(title, PageFigure.Width, height);
    }

    private static void DrawBox(SvgCanvas canvas, OxyRect box, string name, string detail)
    {
        canvas.DrawRectangle(box, BoxFill, SeriesStyle.Grey, 1, EdgeRenderingMode.Automatic);
        canvas.Text(box.Center + new ScreenVector(0, -8), name, Lettering.Size, HorizontalAlignment.Center, bold: true);
        canvas.Text(box.Center + new ScreenVector(0, 9), detail, Lettering.SmallSize, HorizontalAlignment.Center);
    }

    /// <summary>The arrow above the row's middle points to fusion, and the one below it back.</summary>
    private static void DrawArrow(SvgCanvas canvas, Load flow, double busiest, double middle, int side)
    {
        var (left, right, y) = (ClusterWidth + 5, FusionLeft - 4, middle + (side * 7));
        var (tail, tip) = side < 0 ? (left, right) : (right, left);
        canvas.Text(new ScreenPoint((left + right) / 2, y + (side * 13)), flow.Label, Lettering.SmallSize, HorizontalAlignment.Center);
        var silent = flow.Bytes == 0;
        var colour = silent ? OxyColors.Silver : new SeriesStyle(side < 0 ? 0 : 1).Colour;
        var thickness = silent ? 1 : flow.Thickness(busiest);
        var (neck, wing) = (tip + (side * 10), 3 + (thickness / 2));
        canvas.Line(colour, thickness, silent ? [3, 3] : null, new ScreenPoint(tail, y), new ScreenPoint(neck, y));
        canvas.DrawPolygon([new(tip, y), new(neck, y - wing), new(neck, y + wing)], colour, colour, 0, EdgeRenderingMode.Automatic, null, LineJoin.Miter);
    }

    private sealed record Row(string Name, string Size, Load Up, Load Down);
}
