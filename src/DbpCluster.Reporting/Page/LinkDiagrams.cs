using DbpCluster.Arrays.Storage;
using DbpCluster.Phy.Drops;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;
using OxyPlot;

namespace DbpCluster.Reporting.Page;

/// <summary>The antenna clusters and the fusion node, with the traffic on each link.</summary>
internal static class LinkDiagrams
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
        var names = page.Groups.ToDictionary(group => group.First, group => group.Name);
        var alike = page.Leading(measured, measured.Count).Where(curve => names.ContainsKey(curve.Summary))
            .Select(curve => (Curve: curve, Rows: RowsOf(curve.Summary), Relays: TreeDiagram.Of(curve.Summary)))
            .GroupBy(diagram => diagram.Relays?.ToString() ?? string.Join('\n', diagram.Rows)).ToList();
        var leading = page.Leading(alike.Select(group => group.First().Curve), MostDiagrams);
        var shown = alike.FindAll(group => leading.Contains(group.First().Curve));
        var busiest = leading.Max(curve => curve.Summary.BusiestLinkGbitPerSecond) ?? 0;
        return
            from diagrams in shown
            let first = diagrams.First()
            let others = diagrams.Skip(1).Select(diagram => names[diagram.Curve.Summary]).ToList()
            let title = $"Links of {names[first.Curve.Summary]}"
            select PageFigure.Of(
                title,
                SvgCanvas.Write(title, canvas => first.Relays?.Draw(canvas, busiest) ?? Draw(canvas, first.Rows, busiest)),
                $"{Display.Amount(first.Curve.Bandwidth)} Gbit/s in total."
                + (others.Count > 0 ? $" The same holds for {RunDifferences.List(others)}." : "")
                + (diagrams == shown[^1] ? Display.Omission(shown.Count, alike.Count, "case", "the table below") : ""));
    }

    private static List<Row> RowsOf(CurveSummary summary)
    {
        var sizes = summary.Scenario.ClustersOf(summary.Receiver).Sizes;
        var links = summary.Traffic.Links.Zip(sizes).Select((link, cluster) => new Row(
            Partition.NameOf(cluster), Display.Count(link.Second, "antenna"),
            LinkLoad.Of(summary, link.First.UpPayload), LinkLoad.Of(summary, link.First.DownPayload))).ToList();
        var groups = LinkGroups.Of(links, link => link.Name, link => (link.Size, link.Up.Label, link.Down.Label)).ToList();
        if (groups.Count > MostRows)
        {
            var byLoad = groups.OrderByDescending(group => group.Links[0].Up.Bytes).ToList();
            var rest = byLoad.Skip(MostRows - 1).SelectMany(group => group.Links).ToList();
            groups = [.. byLoad.Take(MostRows - 1), ($"{rest.Count} others", [rest[0] with { Size = "at most" }])];
        }

        return [.. groups.Select(group => group.Links[0] with { Name = group.Label })];
    }

    private static OxySize Draw(IRenderContext canvas, List<Row> rows, double busiest)
    {
        var height = rows.Count * RowHeight;
        DrawBox(canvas, new OxyRect(FusionLeft, 10, PageFigure.Width - FusionLeft - 1, height - 20), "fusion", "node");
        foreach (var (index, row) in rows.Index())
        {
            var middle = (index + 0.5) * RowHeight;
            DrawBox(canvas, new OxyRect(1, middle - 26, ClusterWidth, 52), row.Name, row.Size);
            DrawArrow(canvas, row.Up, busiest, middle, side: -1);
            DrawArrow(canvas, row.Down, busiest, middle, side: 1);
        }

        return new OxySize(PageFigure.Width, height);
    }

    private static void DrawBox(IRenderContext canvas, OxyRect box, string name, string detail)
    {
        canvas.DrawRectangle(box, BoxFill, SeriesStyle.Grey, 1, EdgeRenderingMode.Automatic);
        canvas.Text(box.Center + new ScreenVector(0, -8), name, TextLayout.Size, bold: true);
        canvas.Text(box.Center + new ScreenVector(0, 9), detail, TextLayout.SmallSize);
    }

    /// <summary>The arrow above the row's middle points to fusion, and the one below it back.</summary>
    private static void DrawArrow(IRenderContext canvas, LinkLoad flow, double busiest, double middle, int side)
    {
        var (left, right, y) = (ClusterWidth + 5, FusionLeft - 4, middle + (side * 7));
        var (tail, tip) = side < 0 ? (left, right) : (right, left);
        canvas.Text(new ScreenPoint((left + right) / 2, y + (side * 13)), flow.Label, TextLayout.SmallSize);
        var silent = flow.Bytes == 0;
        var colour = silent ? OxyColors.Silver : new SeriesStyle(side < 0 ? 0 : 1).Colour;
        var thickness = silent ? 1 : flow.Thickness(busiest);
        var (neck, wing) = (tip + (side * 10), 3 + (thickness / 2));
        canvas.Line(colour, thickness, silent ? [3, 3] : null, new ScreenPoint(tail, y), new ScreenPoint(neck, y));
        canvas.DrawPolygon([new(tip, y), new(neck, y - wing), new(neck, y + wing)], colour, colour, 0, default);
    }

    private sealed record Row(string Name, string Size, LinkLoad Up, LinkLoad Down);
}
