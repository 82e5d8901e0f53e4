using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using static System.FormattableString;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots;

/// <summary>Sets up OxyPlot's axes: their range, their labels and their look.</summary>
internal static class ChartAxes
{
    private const double Padding = 0.05;
    private const double LabelGap = 4;
    private const double LongestLabel = 120;

    // Labels as short as numbers read better upright, if some must be left out anyway.
    private const double ShortLabel = 36;

    public static readonly OxyColor MajorGrid = OxyColor.FromRgb(0xdc, 0xdc, 0xdc);
    public static readonly OxyColor MinorGrid = OxyColor.FromRgb(0xf1, 0xf1, 0xf1);

    /// <summary>An axis of about this length in pixels, which spans the values that it can show.</summary>
    public static DrawnAxis Create(Axis axis, AxisPosition position, IEnumerable<double> values, double length)
    {
        var shown = values.Concat(axis.Including).Where(axis.CanShow).ToList();
        var (isAcross, hasTicks) = (position == AxisPosition.Bottom, axis.Ticks.Any(tick => axis.CanShow(tick.Value)));
        var drawn = hasTicks ? WithTicks(axis, shown, length, isAcross)
            : axis.Log ? Logarithmic(axis, shown, length, isAcross)
            : Linear(axis, shown, length, isAcross);
        drawn.LabelFormatter = hasTicks || shown.Count > 0 ? drawn.LabelFormatter : _ => "";
        drawn.Title = TextLayout.Shorten(axis.Unit is null ? axis.Label : $"{axis.Label} ({axis.Unit})", length, TextLayout.Size);
        drawn.Position = position;
        drawn.ClipTitle = false;
        drawn.AxisTitleDistance = 6;
        drawn.AxisTickToLabelDistance = 3;
        drawn.MajorTickSize = 4;
        drawn.MinorTickSize = axis.Log ? 2 : 0;
        drawn.TicklineColor = SeriesStyle.Grey;
        drawn.MajorGridlineStyle = LineStyle.Solid;
        drawn.MajorGridlineColor = MajorGrid;
        drawn.MinorGridlineStyle = axis.Log ? LineStyle.Solid : LineStyle.None;
        drawn.MinorGridlineColor = MinorGrid;
        return drawn;
    }

    private static LinearAxis Linear(Axis axis, List<double> values, double length, bool isAcross)
    {
        var (low, high) = values.Count > 0 ? (values.Min(), values.Max()) : (0, 1);
        (low, high) = (axis.Min ?? Math.Min(low, axis.Max ?? low), axis.Max ?? Math.Max(high, axis.Min ?? high));
        var scale = Math.Max(Math.Abs(low), Math.Abs(high));
        var padding = high - low > scale * 1e-6 ? (high - low) * Padding : scale > 0 && !axis.WholeNumbers ? scale / 10 : 1;
        var widest = TextLayout.Width(NumberLabel(-scale, padding * 4), TextLayout.Size);
        var drawn = new LinearAxis
        {
            Minimum = axis.Min ?? low - padding,
            Maximum = axis.Max > low ? axis.Max.Value : high + padding,
            MinimumMajorStep = axis.WholeNumbers ? 1 : 0,
            IntervalLength = Math.Max(isAcross ? Math.Max(36, widest) : 28, length / 12),
        };
        drawn.LabelFormatter = value => NumberLabel(value, drawn.ActualMajorStep);
        return drawn;
    }

    /// <summary>With the decimals that tell one step from the next.</summary>
    private static string NumberLabel(double value, double step)
    {
        var decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step) + 1e-9));
        var format = decimals > 6 || step >= 1e7 ? "0.######e0" : (step >= 1e3 ? "N" : "F") + decimals;
        return Math.Abs(value) < step / 2 ? "0" : value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }

    private static LogarithmicAxis Logarithmic(Axis axis, List<double> values, double length, bool isAcross)
    {
        var (least, most) = values.Count > 0 ? (values.Min(), values.Max()) : (1e-4, 1);
        var (first, last) = (Math.Floor(Math.Log10(least) + 1e-9), Math.Ceiling(Math.Log10(most) - 1e-9));

        // Where enough powers of ten remain to read the scale by, a decade that the values barely enter is cut short.
        var spare = last - first >= 3 ? 1.5 : double.PositiveInfinity;
        var low = axis.Min ?? Math.Max(Math.Pow(10, first), least / spare);
        var high = axis.Max ?? Math.Min(Math.Pow(10, last), most * spare);
        if (high <= low)
        {
            (low, high) = axis.Min is null ? (high / 10, high) : (low, low * 10);
        }

        return new LogarithmicAxis
        {
            // Without the allowance, rounding would lose the label of a power of ten at either end.
            Minimum = low * (1 - 1e-9),
            Maximum = high * (1 + 1e-9),

            // At most one label per decade, so that each is a power of ten.
            IntervalLength = Math.Max(length / Math.Log10(high / low), isAcross ? 56 : 28),
            LabelFormatter = value => Invariant($"10^{{{(int)Math.Round(Math.Log10(value))}}}").Replace('-', '−'),
        };
    }

    /// <summary>Spans the ticks and the values. Crowded labels are slanted, or some are left out.</summary>
    private static DrawnAxis WithTicks(Axis axis, List<double> values, double length, bool isAcross)
    {
        double Along(double value) => axis.Log ? Math.Log10(value) : value;
        double Value(double along) => axis.Log ? Math.Pow(10, along) : along;

        var ticks = axis.Ticks.Where(tick => axis.CanShow(tick.Value)).DistinctBy(tick => tick.Value).OrderBy(tick => tick.Value)
            .Select(tick => tick with { Label = TextLayout.Shorten(tick.Label, LongestLabel, TextLayout.Size) }).ToList();
        var all = ticks.Select(tick => tick.Value).Concat(values).Select(Along).ToList();
        var (low, range) = (all.Min(), all.Max() - all.Min());
        var closest = ticks.Zip(ticks.Skip(1), (first, next) => Along(next.Value) - Along(first.Value)).DefaultIfEmpty().Min();
        var padding = range > 0 ? Math.Clamp(closest / 2, 0.04 * range, 0.15 * range) : Math.Max(Math.Abs(low) / 10, 1);

        double Pixel(Tick tick) => Along(tick.Value) * length / (range + (2 * padding));
        double Width(Tick tick) => TextLayout.Width(tick.Label, TextLayout.Size);
        var upright = Thinned(ticks, Pixel, tick => (isAcross ? Width(tick) : TextLayout.Size) + LabelGap);
        var slanted = Thinned(ticks, Pixel, _ => TextLayout.Size * Math.Sqrt(2));
        var slants = slanted.Count > upright.Count && (slanted.Count == ticks.Count || ticks.Max(Width) > ShortLabel);
        var labels = (slants ? slanted : upright).ToDictionary(tick => tick.Value, tick => tick.Label);

        DrawnAxis drawn = axis.Log ? new LogarithmicWithTicks([.. labels.Keys]) : new LinearWithTicks([.. labels.Keys]);
        drawn.Minimum = axis.Min ?? Value(low - padding);
        drawn.Maximum = axis.Max ?? Value(low + range + padding);
        drawn.Angle = slants && isAcross ? -45 : 0;
        drawn.LabelFormatter = value => labels.GetValueOrDefault(value, "");
        return drawn;
    }

    private static List<Tick> Thinned(List<Tick> ticks, Func<Tick, double> pixel, Func<Tick, double> room)
    {
        List<Tick> kept = [];
        bool HasRoom(Tick tick) => kept is not [.., var last] || pixel(tick) - pixel(last) >= (room(tick) + room(last)) / 2;
        foreach (var tick in ticks.Where(HasRoom))
        {
            kept.Add(tick);
        }

        return kept;
    }

    private sealed class LinearWithTicks(double[] ticks) : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (ticks, ticks, []);
    }

    private sealed class LogarithmicWithTicks(double[] ticks) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (ticks, ticks, []);
    }
}
