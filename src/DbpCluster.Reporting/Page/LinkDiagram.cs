using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;
using OxyPlot;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>A star, a tree or a chain: the clusters level by level under fusion, each with the traffic on its link.</summary>
internal sealed class LinkDiagram(CurveSummary curve)
{
    private const int MostDiagrams = 4;
    private const int MostRows = 4;
    private const int MostInARow = 4;
    private const double Gap = 36;
    private const double Thickest = 7;

    private static readonly OxyColor BoxFill = OxyColor.FromRgb(0xf1, 0xf4, 0xf7);
    private static readonly OxyColor LinkColour = new SeriesStyle(0).Colour;

    private readonly Topology _topology = curve.Curve.Topology;

    /// <summary>Receivers that load the links alike share a diagram. Lines have one scale in all of them.</summary>
    public static IEnumerable<Html> Of(Comparison page)
    {
        var names = page.Groups.Where(group => group.First.RequiredGbitPerSecond is not null)
            .ToDictionary(group => group.First, group => group.Name);
        var alike = names.Keys.GroupBy(curve => new LinkDiagram(curve).Content).ToDictionary(same => same.First());
        var shown = page.Leading(alike.Keys, MostDiagrams);
        var busiest = shown.Max(curve => curve.BusiestLinkGbitPerSecond) ?? 0;
        return
            from first in shown
            let others = alike[first].Skip(1).Select(curve => names[curve]).ToList()
            let title = $"Links of {names[first]}"
            select PageFigure.Of(
                title,
                SvgCanvas.Write(title, canvas => new LinkDiagram(first).Draw(canvas, busiest)),
                $"{Amount(first.RequiredGbitPerSecond)} Gbit/s in total."
                + (others.Count > 0 ? $" The same holds for {List(others)}." : "")
                + (first == shown[^1] ? Omission(shown.Count, alike.Count, "case", "the table below") : ""));
    }

    /// <summary>The same for diagrams that look alike.</summary>
    private string Content => string.Join('\n', _topology.Edges.Select(link => $"{link.Parent} {TextOf([link])}"));

    private OxySize Draw(IRenderContext canvas, double busiest)
    {
        var above = DrawBox(canvas, PageFigure.Width / 2, 1, PageFigure.Width, "fusion node");
        var boxOf = new Dictionary<int, OxyRect> { [Topology.Fusion] = above };
        foreach (var row in Rows())
        {
            var (top, room) = (above.Bottom + Gap, (double)PageFigure.Width / row.Length);
            foreach (var (index, links) in row.Index())
            {
                var box = DrawBox(canvas, (index + 0.5) * room, top, room, TextOf(links));
                var thickness = Math.Max(1, Thickest * Math.Max(Up(links), Down(links)) / busiest);
                foreach (var parent in links.IntersectBy(boxOf.Keys, link => link.Parent).Select(link => boxOf[link.Parent]))
                {
                    canvas.Line(LinkColour, thickness, null, new(box.Center.X, top), new(parent.Center.X, parent.Bottom));
                }

                Array.ForEach(links, link => boxOf[link.Cluster] = above = box);
            }
        }

        return new OxySize(PageFigure.Width, Math.Ceiling(above.Bottom + 2));
    }

    /// <summary>The links in each box of each row. A wide level shares one box, as do the middle ones of a deep tree.</summary>
    private List<Edge[][]> Rows()
    {
        List<Edge[][]> rows = [];
        for (var level = _topology.Below(Topology.Fusion); level.Length > 0;
            level = [.. level.SelectMany(link => _topology.Below(link.Cluster))])
        {
            rows.Add([.. level.Chunk(level.Length > MostInARow ? level.Length : 1)]);
        }

        return rows.Count <= MostRows ? rows
            : [.. rows[..2], [[.. rows[2..^1].SelectMany(row => row).SelectMany(links => links)]], rows[^1]];
    }

    private string TextOf(Edge[] links)
    {
        var antennas = links.Select(link => curve.Curve.Clusters.Sizes[link.Cluster]).ToList();
        var differ = links.DistinctBy(link => (Amount(Up([link])), Amount(Down([link])))).Count() > 1
            || antennas.Min() < antennas.Max();
        var each = !differ ? "each" : curve.Receiver.Serving == Serving.All ? "each at most" : "highest mean";
        return (links is [var one] ? Topology.NameOf(one.Cluster) : $"{links.Length} clusters, {each}")
            + $"\n{Count(antennas.Max(), "antenna")}\n↑ {Amount(Up(links))} Gbit/s"
            + (curve.WithEveryPass.Links.Any(link => link.DownPayload > 0) ? $"\n↓ {Amount(Down(links))} Gbit/s" : "");
    }

    private double Up(Edge[] links) => Rate(links.Max(link => curve.WithEveryPass.Links[link.Cluster].UpPayload));

    private double Down(Edge[] links) => Rate(links.Max(link => curve.WithEveryPass.Links[link.Cluster].DownPayload));

    private double Rate(long bytes) => curve.GbitPerSecond(curve.WithEveryPass.PerVector(bytes)) ?? 0;

    /// <summary>A box around the text, whose first line is bold.</summary>
    private static OxyRect DrawBox(IRenderContext canvas, double centre, double top, double room, string text)
    {
        const double Line = 16;
        var (lines, width) = (text.Split('\n'), Math.Min(room - 4, TextLayout.Measure(text, TextLayout.Size).Width + 20));
        var box = new OxyRect(centre - (width / 2), top, width, (lines.Length * Line) + 8);
        canvas.DrawRectangle(box, BoxFill, SeriesStyle.Grey, 1, EdgeRenderingMode.Automatic);
        foreach (var (index, line) in lines.Index())
        {
            canvas.Text(new(centre, top + 4 + ((index + 0.5) * Line)), line, TextLayout.SmallSize, bold: index == 0);
        }

        return box;
    }
}
