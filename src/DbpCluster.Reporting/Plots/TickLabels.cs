using OxyPlot;

namespace DbpCluster.Reporting.Plots;

/// <summary>The labels of an axis's chosen ticks, slanted, shortened or thinned until none meets another.</summary>
internal sealed record TickLabels(IReadOnlyList<Tick> Shown, bool Slanted = false)
{
    public const double SlantDegrees = 45;
    public const double Height = 1.15 * Lettering.Size;

    /// <summary>The least space between two labels side by side.</summary>
    public const double Gap = 4;

    private const double FromAxis = 7;
    private const double Longest = 120;

    // Labels as short as numbers read better upright, once some must be left out anyway.
    private const double Short = 36;

    private static readonly double Sine = Math.Sin(double.DegreesToRadians(SlantDegrees));

    public double Widest => Shown.Select(WidthOf).DefaultIfEmpty().Max();

    /// <summary>The height that the labels take under a horizontal axis.</summary>
    public double Depth => Slanted ? (Widest + Height) * Sine : Height;

    /// <summary>For a vertical axis. The ticks are in rising order.</summary>
    public static TickLabels Beside(IEnumerable<Tick> ticks, Func<double, double> position) =>
        new(Thinned(ticks.Select(tick => Shortened(tick, Longest)), position, _ => Height));

    /// <summary>For a horizontal axis, within the bounds. The ticks are in rising order.</summary>
    public static TickLabels Under(IReadOnlyList<Tick> ticks, Func<double, double> position, OxyRect bounds)
    {
        bool StaysInside(Tick tick) =>
            WidthOf(tick) / 2 <= Math.Min(position(tick.Value) - bounds.Left, bounds.Right - position(tick.Value));
        Tick ForSlant(Tick tick) => Shortened(tick, Math.Min(Longest, ((position(tick.Value) - bounds.Left) / Sine) - Height));

        var upright = Thinned(ticks.Where(StaysInside), position, tick => WidthOf(tick) + Gap);
        var slanted = Thinned(ticks, position, _ => Lettering.Size / Sine);
        var keepUpright = upright.Count >= slanted.Count || (slanted.Count < ticks.Count && ticks.Max(WidthOf) <= Short);
        return keepUpright ? new(upright) : new([.. slanted.Select(ForSlant)], Slanted: true);
    }

    public void DrawBeside(Canvas canvas, Func<double, double> position, OxyRect area)
    {
        foreach (var tick in Shown)
        {
            canvas.Text(new(area.Left - FromAxis, position(tick.Value)), tick.Label, Lettering.Size, HorizontalAlignment.Right);
        }
    }

    public void DrawUnder(Canvas canvas, Func<double, double> position, OxyRect area)
    {
        var (angle, across, down) = Slanted
            ? (-SlantDegrees, HorizontalAlignment.Right, VerticalAlignment.Middle)
            : (0, HorizontalAlignment.Center, VerticalAlignment.Top);
        foreach (var tick in Shown)
        {
            var at = new ScreenPoint(position(tick.Value), area.Bottom + FromAxis + (Slanted ? 2 : 0));
            canvas.DrawText(at, tick.Label, SeriesStyle.Ink, null, Lettering.Size, FontWeights.Normal, angle, across, down, null);
        }
    }

    private static double WidthOf(Tick tick) => Lettering.Width(tick.Label, Lettering.Size);

    private static Tick Shortened(Tick tick, double width) =>
        tick with { Label = Lettering.Shorten(tick.Label, width, Lettering.Size) };

    private static List<Tick> Thinned(IEnumerable<Tick> ticks, Func<double, double> position, Func<Tick, double> extent)
    {
        List<Tick> kept = [];
        foreach (var tick in ticks)
        {
            if (kept is not [.., var last]
                || Math.Abs(position(tick.Value) - position(last.Value)) >= (extent(tick) + extent(last)) / 2)
            {
                kept.Add(tick);
            }
        }

        return kept;
    }
}
