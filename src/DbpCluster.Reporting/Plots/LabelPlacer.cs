using System.Globalization;
using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Puts each label in the place near its point that covers the least of markers, lines and earlier labels.</summary>
/// <remarks>OxyPlot puts an annotation where it is told to, and does not look for a free place.</remarks>
internal sealed class LabelPlacer(IRenderContext canvas, OxyRect area, List<string> footnotes)
{
    private const double Height = 14;
    private const double Near = 7;
    private const int LongestWithoutFootnote = 6;

    // Covering a marker or a label is worse than covering any number of lines.
    private const int Blocked = 10_000;

    private static readonly double[] Distances = [Near, 18, 32];
    private static readonly ScreenVector[] Directions =
        [new(1, -1), new(1, 0), new(-1, 1), new(0, -1), new(0, 1), new(-1, 0), new(1, 1), new(-1, -1)];

    private readonly List<OxyRect> _taken = [];
    private readonly List<ScreenPoint> _onLines = [];

    public void AvoidMarker(ScreenPoint at) => _taken.Add(new OxyRect(at, at).Inflate(5, 5));

    public void AvoidLine(IList<ScreenPoint> line) =>
        _onLines.AddRange(line.Zip(line.Skip(1)).SelectMany(segment => Along(segment.First, segment.Second, step: 4)));

    /// <summary>A label that finds no room, or would seem to belong to another point, becomes a numbered footnote.</summary>
    /// <returns>The way from the point to the middle of what was written.</returns>
    public ScreenVector PlaceBeside(ScreenPoint point, string text, IEnumerable<ScreenPoint> labelled)
    {
        bool IsOwn(OxyRect box) => !labelled.Any(other => !other.Equals(point) && box.Inflate(Near, Near + 5).Contains(other));
        var places = Around(point, text).ToList();
        var place = places.Find(place => Clutter(place.Box) == 0 && IsOwn(place.Box))
            ?? (text.Length <= LongestWithoutFootnote
                ? places.MinBy(place => (Clutter(place.Box) >= Blocked, !IsOwn(place.Box), Clutter(place.Box)))
                : null);
        if (place is null)
        {
            footnotes.Add($"{footnotes.Count + 1}: {text}");
            place = Around(point, footnotes.Count.ToString(CultureInfo.InvariantCulture)).MinBy(place => Clutter(place.Box))!;
        }

        if (place.Reach.Length > 2 * Near)
        {
            ScreenPoint[] leader = [point + (place.Reach * (5 / place.Reach.Length)), point + place.Reach];
            canvas.Line(SeriesStyle.Grey, 0.7, null, leader);
            AvoidLine(leader);
        }

        Write(place);
        return place.Box.Center - point;
    }

    /// <summary>Labels a mark, from its top or left end on. Where marks crowd, the later ones go without.</summary>
    public void PlaceAlong(ScreenPoint start, ScreenPoint end, string label)
    {
        var text = TextLayout.Shorten(label, area.Width / 2, TextLayout.SmallSize);
        var best = Along(start, end, step: 12).SelectMany(at => Around(at, text, 3)).MinBy(place => Clutter(place.Box))!;
        if (Clutter(best.Box) < Blocked)
        {
            Write(best);
        }
    }

    private static IEnumerable<ScreenPoint> Along(ScreenPoint start, ScreenPoint end, double step)
    {
        var steps = (int)(start.DistanceTo(end) / step) + 1;
        return Enumerable.Range(0, steps + 1).Select(index => start + ((end - start) * ((double)index / steps)));
    }

    private static IEnumerable<Place> Around(ScreenPoint point, string text, double? only = null) =>
        from distance in only is { } one ? [one] : Distances
        from way in Directions
        let reach = way * (distance * (way.Length > 1 ? 0.8 : 1))
        let width = TextLayout.Width(text, TextLayout.SmallSize)
        select new Place(text, reach, new OxyRect(
            point.X + reach.X + ((way.X - 1) * width / 2), point.Y + reach.Y + ((way.Y - 1) * Height / 2), width, Height));

    private void Write(Place place)
    {
        _taken.Add(place.Box.Inflate(2, 0));
        canvas.Text(place.Box.Center, place.Text, TextLayout.SmallSize);
    }

    private int Clutter(OxyRect box) =>
        !area.Contains(box.TopLeft) || !area.Contains(box.BottomRight) ? int.MaxValue
        : _taken.Exists(other => other.Intersect(box).Width > 0) ? Blocked
        : _onLines.Count(box.Contains);

    /// <summary>Where a text could stand, and the way to there from its point.</summary>
    private sealed record Place(string Text, ScreenVector Reach, OxyRect Box);
}
