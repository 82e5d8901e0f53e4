using DbpCluster.Phy.Interconnect;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;
using OxyPlot;

namespace DbpCluster.Reporting.Page;

/// <summary>A chain or a tree, level by level under fusion, with the traffic on each level's links.</summary>
internal sealed class TreeDiagram
{
    private const int MostLevels = 6;
    private const double LevelHeight = 58;
    private const double BoxHeight = 22;
    private const double TreeWidth = 176;
    private const int MostNumbered = 8;

    private readonly Topology _topology;
    private readonly (LinkLoad Up, LinkLoad Down)[] _loads;
    private readonly List<Edge[]> _levels = [];

    private TreeDiagram(CurveSummary summary, Topology topology)
    {
        _topology = topology;
        _loads = [.. summary.Traffic.Links.Select(
            link => (LinkLoad.Of(summary, link.UpPayload), LinkLoad.Of(summary, link.DownPayload)))];
        var level = topology.Below(Topology.Fusion);
        while (level.Length > 0)
        {
            _levels.Add(level);
            level = [.. level.SelectMany(link => topology.Below(link.Cluster))];
        }
    }

    /// <summary>Null for a star.</summary>
    public static TreeDiagram? Of(CurveSummary summary) =>
        summary.Curve.Topology is { Hops: > 1 } topology ? new(summary, topology) : null;

    /// <summary>The same for diagrams that look alike.</summary>
    public override string ToString() => string.Join('\n', _topology.Edges.Zip(_loads));

    /// <remarks>A long chain is shown at both ends, and the levels between are counted.</remarks>
    public OxySize Draw(IRenderContext canvas, double busiest)
    {
        var isCut = _levels.Count > MostLevels && _levels[^1].Length == 1 && _levels[0].Length == 1;
        List<Edge[]?> rows = isCut ? [.. _levels[..3], null, .. _levels[^2..]] : [.. _levels];
        var places = new Dictionary<int, double> { [Topology.Fusion] = TreeWidth / 2 };
        Box(canvas, new(TreeWidth / 2, Middle(-1)), 84, "fusion");
        foreach (var (row, level) in rows.Index())
        {
            if (level is null)
            {
                canvas.Line(SeriesStyle.Grey, 2, [1, 2], new(TreeWidth / 2, Middle(row - 1) + (BoxHeight / 2)),
                    new(TreeWidth / 2, Middle(row) - (BoxHeight / 2)));
                Box(canvas, new(TreeWidth / 2, Middle(row)), 84, $"{_levels.Count - rows.Count + 1} more");
                continue;
            }

            DrawLevel(canvas, level, row, places, busiest);
        }

        return new OxySize(PageFigure.Width, Middle(rows.Count - 1) + BoxHeight);
    }

    private static LinkLoad Busier((LinkLoad Up, LinkLoad Down) link) => link.Down.Bytes > link.Up.Bytes ? link.Down : link.Up;

    private static double Middle(int row) => BoxHeight + ((row + 1) * LevelHeight);

    private static void Box(IRenderContext canvas, ScreenPoint centre, double width, string text)
    {
        var box = new OxyRect(centre.X - (width / 2), centre.Y - (BoxHeight / 2), width, BoxHeight);
        canvas.DrawRectangle(box, LinkDiagrams.BoxFill, SeriesStyle.Grey, Math.Min(1, width / 4), EdgeRenderingMode.Automatic);
        canvas.Text(centre, text, TextLayout.SmallSize, bold: true);
    }

    private void DrawLevel(IRenderContext canvas, Edge[] level, int row, Dictionary<int, double> places, double busiest)
    {
        // A last level that is not full hangs under the last clusters of the one above.
        var full = row == 0 ? level.Length : _levels[row - 1].Length * _levels[0].Length;
        var slots = Math.Min(full, Math.Max(level.Length, MostNumbered));
        var room = TreeWidth / slots;
        foreach (var (index, link) in level.Index())
        {
            var x = places[link.Cluster] = (slots - level.Length + index + 0.5) * room;
            canvas.Line(
                new SeriesStyle(0).Colour, Math.Min(Busier(_loads[link.Cluster]).Thickness(busiest), room / 2), null,
                new(x, Middle(row) - (BoxHeight / 2)),
                    new(places.GetValueOrDefault(link.Parent, x), Middle(row - 1) + (BoxHeight / 2)));
            var name = room > 84 ? Topology.NameOf(link.Cluster) : slots <= MostNumbered ? Display.Count(link.Cluster) : "";
            Box(canvas, new(x, Middle(row)), Math.Min(0.9 * room, 84), name);
        }

        var loads = Array.ConvertAll(level, link => _loads[link.Cluster]);
        var (up, down) = loads.MaxBy(load => Busier(load).Bytes);
        string[] lines =
        [
            .. level.Length > 1 ? [$"{level.Length} links, each{(loads.All(load => load == (up, down)) ? "" : " at most")}"]
                : Array.Empty<string>(),
            $"up {up}", .. down.Bytes > 0 ? [$"down {down}"] : Array.Empty<string>(),
        ];
        foreach (var (index, line) in lines.Index())
        {
            var y = Middle(row) - (LevelHeight / 2) + ((index - ((lines.Length - 1) / 2.0)) * 14);
            canvas.Text(new(TreeWidth + 8, y), line, TextLayout.SmallSize, HorizontalAlignment.Left);
        }
    }
}
