using System.Globalization;
using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Puts each label in the first place near its point that is clear of markers, lines and earlier labels.</summary>
/// <remarks>OxyPlot puts an annotation where it is told to, and does not look for a free place.</remarks>
internal sealed class LabelPlacer(IRenderContext canvas, OxyRect area, List<string> footnotes)
{
    private const double Height = 14;
    private const double MarkerRadius = 5;
    private const double Near = 7;

    private static readonly double[] Distances = [Near, 18, 32];
    private static readonly (int X, int Y)[] Directions = [(1, -1), (1, 0), (-1, 1), (0, -1), (0, 1), (-1, 0), (1, 1), (-1, -1)];

    private readonly List<OxyRect> _taken = [];
    private readonly List<ScreenPoint[]> _lines = [];
    private readonly List<PlacedLabel> _placed = [];

    public IReadOnlyList<PlacedLabel> Placed => _placed;

    public void AvoidMarker(ScreenPoint at) =>
        _taken.Add(new OxyRect(at.X - MarkerRadius, at.Y - MarkerRadius, 2 * MarkerRadius, 2 * MarkerRadius));

    public void AvoidLine(ScreenPoint[] points) => _lines.Add(points);

    /// <summary>A label that finds no room, or would seem to belong to another point, becomes a numbered footnote.</summary>
    public void PlaceBeside(IReadOnlyList<(ScreenPoint Point, string Text)> labels)
    {
        foreach (var (point, text) in labels)
        {
            bool IsOwn(OxyRect place) => !labels.Any(other => !other.Point.Equals(point) && Crowds(place, other.Point));
            if (!TryBeside(point, text, place => IsClear(place) && IsOwn(place)))
            {
                var number = (footnotes.Count + 1).ToString(CultureInfo.InvariantCulture);
                _ = TryBeside(point, number, IsClear) || TryBeside(point, number, IsFree)
                    || TryBeside(point, number, place => area.Contains(place.Center));
                footnotes.Add($"{number}: {text}");
            }
        }
    }

    /// <summary>Labels a mark, from its top or left end on. Where marks crowd, the later ones go without.</summary>
    public void PlaceAlong(ScreenPoint start, ScreenPoint end, string label)
    {
        var text = TextLayout.Shorten(label, area.Width / 2, TextLayout.SmallSize);
        var width = TextLayout.Width(text, TextLayout.SmallSize);
        var along = Enumerable.Range(0, 20).Select(step => start + ((end - start) * (step / 20.0)));
        var places = along.SelectMany(at => start.X == end.X
            ? new OxyRect[] { new(at.X + 4, at.Y + 3, width, Height), new(at.X - 4 - width, at.Y + 3, width, Height) }
            : [new(at.X + 5, at.Y - 2 - Height, width, Height), new(at.X + 5, at.Y + 2, width, Height)]).ToList();
        foreach (var place in places.Where(IsClear).Concat(places.Where(IsFree)).Take(1))
        {
            Write(start.X == end.X ? new(start.X, place.Center.Y) : new(place.Left, start.Y), place, text,
                place.Right < start.X ? HorizontalAlignment.Right : HorizontalAlignment.Left);
        }
    }

    public void PlaceInMiddle(string text) => Write(new PlacedLabel(
        area.Center, area.Center, TextLayout.Shorten(text, area.Width, TextLayout.Size), TextLayout.Size,
        HorizontalAlignment.Center));

    private bool TryBeside(ScreenPoint point, string text, Func<OxyRect, bool> fits)
    {
        var width = TextLayout.Width(text, TextLayout.SmallSize);
        foreach (var distance in Distances)
        {
            foreach (var (x, y) in Directions)
            {
                var reach = new ScreenVector(x, y) * (distance * (x != 0 && y != 0 ? 0.8 : 1));
                var place = new OxyRect(
                    point.X + reach.X + ((x - 1) * width / 2), point.Y + reach.Y + ((y - 1) * Height / 2), width, Height);
                if (fits(place))
                {
                    if (distance > Near)
                    {
                        ScreenPoint[] leader = [point + (reach * (MarkerRadius / reach.Length)), point + reach];
                        canvas.Line(SeriesStyle.Grey, 0.7, null, leader);
                        AvoidLine(leader);
                    }

                    Write(point, place, text, (HorizontalAlignment)(-x));
                    return true;
                }
            }
        }

        return false;
    }

    private void Write(ScreenPoint origin, OxyRect place, string text, HorizontalAlignment align)
    {
        _taken.Add(place.Inflate(2, 0));
        var at = new ScreenPoint(place.Center.X + ((int)align * place.Width / 2), place.Center.Y);
        Write(new PlacedLabel(origin, at, text, TextLayout.SmallSize, align));
    }

    private void Write(PlacedLabel label)
    {
        canvas.Text(label.At, label.Text, label.Size, label.Align);
        _placed.Add(label);
    }

    private bool IsFree(OxyRect place) => area.Contains(place.TopLeft) && area.Contains(place.BottomRight) && !_taken.Any(other =>
        other.Left < place.Right && place.Left < other.Right && other.Top < place.Bottom && place.Top < other.Bottom);

    private bool IsClear(OxyRect place) =>
        IsFree(place)
        && !_lines.Any(line => line.Zip(line.Skip(1)).Any(segment => Crosses(place, segment.First, segment.Second)));

    private static bool Crowds(OxyRect place, ScreenPoint point) => place.Inflate(Near, Near + MarkerRadius).Contains(point);

    // A segment meets a box when their extents overlap and the box has corners on both sides of the segment's line.
    private static bool Crosses(OxyRect box, ScreenPoint a, ScreenPoint b)
    {
        var (along, toCentre) = (b - a, box.Center - a);
        return Math.Max(a.X, b.X) >= box.Left && Math.Min(a.X, b.X) <= box.Right
            && Math.Max(a.Y, b.Y) >= box.Top && Math.Min(a.Y, b.Y) <= box.Bottom
            && 2 * Math.Abs((along.X * toCentre.Y) - (along.Y * toCentre.X))
                <= (Math.Abs(along.X) * box.Height) + (Math.Abs(along.Y) * box.Width);
    }
}

/// <summary>A text inside the axes. It stands at <c>At</c> and belongs to <c>Origin</c>.</summary>
internal sealed record PlacedLabel(ScreenPoint Origin, ScreenPoint At, string Text, double Size, HorizontalAlignment Align);
