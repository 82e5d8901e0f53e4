using System.Globalization;
using DbpCluster.Arrays.Storage;
using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>Puts each label in the first place near its point that is clear of markers, lines and earlier labels.</summary>
internal sealed class LabelPlacer(Canvas canvas, OxyRect area, List<string> footnotes)
{
    public const double LeaderThickness = 0.7;

    private const double Height = 14;
    private const double MarkerRadius = 5;
    private const double Near = 7;

    private static readonly double[] Distances = [Near, 18, 32];
    private static readonly (int X, int Y)[] Directions = [(1, -1), (1, 0), (-1, 1), (0, -1), (0, 1), (-1, 0), (1, 1), (-1, -1)];

    private readonly List<OxyRect> _taken = [];
    private readonly List<ScreenPoint[]> _lines = [];
    private readonly List<ScreenPoint> _reserved = [];
    private readonly List<PlacedLabel> _placed = [];

    public IReadOnlyList<PlacedLabel> Placed => _placed;

    public void AvoidMarker(ScreenPoint at) =>
        _taken.Add(new OxyRect(at.X - MarkerRadius, at.Y - MarkerRadius, 2 * MarkerRadius, 2 * MarkerRadius));

    public void AvoidLine(ScreenPoint[] points) => _lines.Add(points);

    /// <summary>Keeps long labels from lying so close to this point that they seem to be its own.</summary>
    public void Reserve(ScreenPoint at) => _reserved.Add(at);

    public void PlaceBeside(ScreenPoint point, string label)
    {
        var (text, number) = (canvas.Literal(label), (footnotes.Count + 1).ToString(CultureInfo.InvariantCulture));
        bool IsOwn(OxyRect place) => !_reserved.Any(other => !other.Equals(point) && Crowds(place, other));
        if (!TryBeside(point, text, place => IsClear(place) && IsOwn(place)))
        {
            _ = TryBeside(point, number, IsClear) || TryBeside(point, number, IsFree)
                || TryBeside(point, number, place => area.Contains(place.Center));
            footnotes.Add($"{number}: {text}");
        }
    }

    /// <summary>Labels a mark, from its top or left end on. Where marks crowd, the later ones go without.</summary>
    public void PlaceAlong(ScreenPoint start, ScreenPoint end, string? label)
    {
        if (string.IsNullOrEmpty(label))
        {
            return;
        }

        var text = Lettering.Shorten(canvas.Literal(label), area.Width / 2, Lettering.SmallSize);
        var width = Lettering.Width(text, Lettering.SmallSize);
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

    public void PlaceInMiddle(IReadOnlyList<string> lines)
    {
        foreach (var (index, line) in lines.Index())
        {
            var at = area.Center + new ScreenVector(0, (index - ((lines.Count - 1) / 2.0)) * Lettering.LineHeight);
            Write(new PlacedLabel(area.Center, at, line, Lettering.Size, HorizontalAlignment.Center));
        }
    }

    private bool TryBeside(ScreenPoint point, string text, Func<OxyRect, bool> fits)
    {
        var width = Lettering.Width(text, Lettering.SmallSize);
        foreach (var distance in Distances)
        {
            foreach (var (x, y) in Directions)
            {
                var reach = new ScreenVector(x, y) * (distance * (x != 0 && y != 0 ? 0.8 : 1));
                var place = new OxyRect(
                    point.X + reach.X + ((x - 1) * width / 2), point.Y + reach.Y + ((y - 1) * Height / 2), width, Height);
                if (fits(place))
                {
                    ScreenPoint[] leader = [point + (reach * (MarkerRadius / reach.Length)), point + reach];
                    Write(point, place, text, (HorizontalAlignment)(-x), distance > Near ? leader : null);
                    return true;
                }
            }
        }

        return false;
    }

    private void Write(ScreenPoint origin, OxyRect place, string text, HorizontalAlignment align, ScreenPoint[]? leader = null)
    {
        _taken.Add(place.Inflate(2, 0));
        var at = new ScreenPoint(place.Center.X + ((int)align * place.Width / 2), place.Center.Y);
        Write(new PlacedLabel(origin, at, text, Lettering.SmallSize, align, leader));
    }

    private void Write(PlacedLabel label)
    {
        if (label.Leader is { } leader)
        {
            canvas.Line(SeriesStyle.Grey, LeaderThickness, null, leader);
            AvoidLine(leader);
        }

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

/// <summary>A text inside the axes. It stands at <c>At</c> and belongs to <c>Origin</c>, to which a leader may point.</summary>
internal sealed record PlacedLabel(
    ScreenPoint Origin, ScreenPoint At, string Text, double Size, HorizontalAlignment Align, ScreenPoint[]? Leader = null);
