using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using static System.FormattableString;
using DrawnAxis = OxyPlot.Axes.Axis;

namespace DbpCluster.Reporting.Plots;

/// <summary>Sets up OxyPlot's axes: their range, their labels and their look.</summary>
internal static class ChartAxes
{
    // An interval that is wider, for lack of frames, runs off the axis. It would otherwise flatten every curve.
    private const double WidestLogInterval = 3;
    private const double Padding = 0.05;
    private const double LabelGap = 4;
    private const double LongestLabel = 120;
    private const double SlantedRoom = 18;

    private static readonly int[] RoundSteps = [1, 2, 5, 10, 20, 50];

    /// <summary>Axes that span the panel's points, intervals and marks. One with its own ticks has them as its tag.</summary>
    public static (DrawnAxis X, DrawnAxis Y) Of(Panel panel, double width, double height, Func<string, string> literal)
    {
        var points = panel.Series.SelectMany(series => series.Points)
            .Where(point => panel.CanShow(point) && panel.X.IsWithinEnds(point.X)).ToList();
        var heights = points.SelectMany(point => new[] { point.Y, point.Low ?? point.Y, point.High ?? point.Y }
            .Where(y => !panel.Y.Log || (y >= point.Y / WidestLogInterval && y <= point.Y * WidestLogInterval)));
        var marks = panel.Marks.ToLookup(mark => mark.IsVertical, mark => mark.Value);
        return (
            Create(panel.X, isAcross: true, points.Select(point => point.X).Concat(marks[true]), width - 70, literal),
            Create(panel.Y, isAcross: false, heights.Concat(marks[false]), height - 50, literal));
    }

    private static DrawnAxis Create(
        Axis axis, bool isAcross, IEnumerable<double> values, double length, Func<string, string> literal)
    {
        axis = axis with { Ticks = [.. axis.Ticks.Where(tick => axis.IsWithinEnds(tick.Value))] };
        var shown = values.Concat(axis.Including).Concat(axis.Ticks.Select(tick => tick.Value))
            .Where(value => axis.CanShow(value) && axis.IsWithinEnds(value)).Concat(new[] { axis.Min, axis.Max }.OfType<double>())
                .ToList();
        var drawn = axis.Ticks.Count > 0 ? WithTicks(axis, shown, length, literal)
            : axis.Log ? Logarithmic(axis, shown, length, isAcross)
            : Linear(axis, shown, length, isAcross);
        drawn.LabelFormatter = shown.Count > 0 ? drawn.LabelFormatter : _ => "";
        drawn.Title = TextLayout.Wrap(literal(axis.Title), length, TextLayout.Size, maxLines: 2);
        drawn.Position = isAcross ? AxisPosition.Bottom : AxisPosition.Left;
        drawn.ClipTitle = false;
        drawn.AxisTitleDistance = 6;
        drawn.AxisTickToLabelDistance = 3;
        drawn.MajorTickSize = 4;
        drawn.MinorTickSize = axis.Log ? 2 : 0;
        drawn.TicklineColor = SeriesStyle.Grey;
        drawn.MajorGridlineStyle = LineStyle.Solid;
        drawn.MajorGridlineColor = OxyColor.FromRgb(0xdc, 0xdc, 0xdc);
        drawn.MinorGridlineStyle = axis.Log ? LineStyle.Solid : LineStyle.None;
        drawn.MinorGridlineColor = OxyColor.FromRgb(0xf1, 0xf1, 0xf1);
        return drawn;
    }

    private static LinearAxis Linear(Axis axis, List<double> values, double length, bool isAcross)
    {
        var (low, high) = values.Count > 0 ? (values.Min(), values.Max()) : (0, 1);
        (low, high) = (axis.Min ?? low, axis.Max ?? high);
        var scale = Math.Max(Math.Abs(low), Math.Abs(high));
        var padding = high - low > scale * 1e-6 ? (high - low) * Padding : scale > 0 && !axis.WholeNumbers ? scale / 10 : 1;
        var widest = TextLayout.Width(NumberLabel(-scale, padding * 4), TextLayout.Size);
        var drawn = new LinearAxis
        {
            Minimum = axis.Min ?? low - padding,
            Maximum = axis.Max ?? high + padding,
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
        var high = axis.Max ?? Math.Max(Math.Min(Math.Pow(10, last), most * spare), 10 * low);
        low = Math.Min(low, axis.Min ?? high / 10);
        if (high < 10 * low * (1 - 1e-9))
        {
            // Less than a decade may hold no power of ten.
            double[] ticks = [low, .. RoundSteps.Select(step => step * Math.Pow(10, first))
                .Where(tick => tick > 1.1 * low && tick < high / 1.1), high];
            return new LogarithmicWithTicks(ticks)
            {
                Minimum = low * (1 - 1e-9),
                Maximum = high * (1 + 1e-9),
                Tag = ticks,
                LabelFormatter = value => value.ToString("g3", CultureInfo.InvariantCulture),
            };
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

    /// <summary>An x axis with its own ticks. Crowded labels are slanted, and if that is not enough, some are left out.</summary>
    private static DrawnAxis WithTicks(Axis axis, List<double> values, double length, Func<string, string> literal)
    {
        double Along(double value) => axis.Log ? Math.Log10(value) : value;
        double Value(double along) => axis.Log ? Math.Pow(10, along) : along;

        var labels = axis.Ticks.ToDictionary(
            tick => tick.Value, tick => TextLayout.Shorten(literal(tick.Label), LongestLabel, TextLayout.Size));
        var ticks = labels.Keys.Order().ToList();
        var (low, range) = (Along(values.Min()), Along(values.Max()) - Along(values.Min()));
        var closest = ticks.Zip(ticks.Skip(1), (first, next) => Along(next) - Along(first)).DefaultIfEmpty().Min();
        var padding = range > 0 ? Math.Clamp(closest / 2, 0.04 * range, 0.15 * range) : Math.Max(Math.Abs(low) / 10, 1);

        double Pixels(double from, double to) => (Along(to) - Along(from)) * length / (range + (2 * padding));
        double Half(double tick) => (TextLayout.Width(labels[tick], TextLayout.Size) + LabelGap) / 2;
        var slants = ticks.Zip(ticks.Skip(1), (first, next) => Pixels(first, next) < Half(first) + Half(next)).Contains(true);
        double[] kept = ticks.Skip(1).Aggregate(
            new[] { ticks[0] }, (all, tick) => slants && Pixels(all[^1], tick) < SlantedRoom ? all : [.. all, tick]);

        DrawnAxis drawn = axis.Log ? new LogarithmicWithTicks(kept) : new LinearWithTicks(kept);
        (drawn.Minimum, drawn.Maximum) = (axis.Min ?? Value(low - padding), axis.Max ?? Value(low + range + padding));
        (drawn.Angle, drawn.Tag) = (slants ? -45 : 0, kept);
        drawn.LabelFormatter = value => labels.GetValueOrDefault(value, "");
        return drawn;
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
