using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;

namespace DbpCluster.Reporting.Plots;

/// <summary>Chooses an axis's range and ticks.</summary>
internal static class AxisDrawing
{
    private const double Padding = 0.05;

    public static readonly OxyColor MajorGrid = OxyColor.FromRgb(0xdc, 0xdc, 0xdc);
    public static readonly OxyColor MinorGrid = OxyColor.FromRgb(0xf1, 0xf1, 0xf1);

    /// <summary>The axis, spanning the values that it can show.</summary>
    public static OxyPlot.Axes.Axis Create(Axis axis, AxisPosition position, IEnumerable<double> values, double length)
    {
        var shown = values.Concat(axis.Including).Where(axis.CanShow).ToList();
        var drawn = axis.Ticks.Any(tick => axis.CanShow(tick.Value)) ? ChosenTicks.Create(axis, shown)
            : axis.Log ? Logarithmic(axis, shown)
            : Linear(axis, shown, length / (position == AxisPosition.Left ? 50 : 64));
        drawn.LabelFormatter = shown.Count > 0 ? drawn.LabelFormatter : _ => "";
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

    /// <summary>Labels only every second or third tick of a drawn horizontal axis, if its labels would otherwise meet.</summary>
    public static void KeepLabelsApart(OxyPlot.Axes.Axis axis)
    {
        axis.GetTickValues(out var values, out _, out _);
        if (values.Count > 1)
        {
            var format = axis.LabelFormatter;
            var needed = values.Max(value => Lettering.Width(format(value), Lettering.Size)) + TickLabels.Gap;
            var stride = (int)Math.Ceiling(needed / (axis.Transform(values[1]) - axis.Transform(values[0])));
            var zero = Math.Max(values.Select(format).ToList().IndexOf("0"), 0);
            var kept = values.Where((_, index) => (index - zero) % stride == 0).Select(format).ToHashSet();
            axis.LabelFormatter = value => kept.Contains(format(value)) ? format(value) : "";
        }
    }

    private static LinearAxis Linear(Axis axis, List<double> values, double ticks)
    {
        var (low, high) = values.Count > 0 ? (values.Min(), values.Max()) : (0, 1);
        (low, high) = (axis.Min ?? Math.Min(low, axis.Max ?? low), axis.Max ?? Math.Max(high, axis.Min ?? high));
        var scale = Math.Max(Math.Abs(low), Math.Abs(high));
        var padding = high - low > scale * 1e-6 ? (high - low) * Padding : scale > 0 && !axis.WholeNumbers ? scale / 10 : 1;
        (low, high) = (axis.Min ?? low - padding, axis.Max > low ? axis.Max.Value : high + padding);

        var decade = Math.Pow(10, Math.Floor(Math.Log10((high - low) / ticks)));
        var step = decade * ((high - low) / ticks / decade) switch { <= 1.2 => 1, <= 2.5 => 2, <= 6 => 5, _ => 10 };
        step = axis.WholeNumbers ? Math.Max(step, 1) : step;
        return new LinearAxis
        {
            Minimum = low,
            Maximum = high,
            MajorStep = step,
            MinorStep = step,
            LabelFormatter = value => TickLabel(value, step),
        };
    }

    private static string TickLabel(double value, double step)
    {
        var decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step) + 1e-9));
        var format = decimals > 6 || step >= 1e7 ? "0.######e0" : (step >= 1e3 ? "N" : "F") + decimals;
        return Math.Abs(value) < step / 2 ? "0" : value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }

    private static DecadeAxis Logarithmic(Axis axis, List<double> values)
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

        return new DecadeAxis
        {
            Minimum = low,
            Maximum = high,
            LabelFormatter = value => "10" + Canvas.Superscript
                + ((int)Math.Round(Math.Log10(value))).ToString(CultureInfo.InvariantCulture).Replace('-', '−'),
        };
    }

    /// <summary>Labels powers of ten alone, however short its range.</summary>
    private sealed class DecadeAxis : LogarithmicAxis
    {
        private const int MostLabels = 11;

        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            var first = (int)Math.Floor(Math.Log10(Minimum));
            var exponents = Enumerable.Range(first, (int)Math.Ceiling(Math.Log10(Maximum)) - first + 1).ToList();
            var stride = ((exponents.Count - 1) / MostLabels) + 1;
            majorLabelValues = majorTickValues =
                [.. exponents.Where(exponent => exponent % stride == 0).Select(exponent => Math.Pow(10, exponent)).Where(Spans)];
            minorTickValues = stride > 1
                ? []
                : [.. exponents.SelectMany(exponent => Enumerable.Range(2, 8).Select(digit => digit * Math.Pow(10, exponent)))
                    .Where(Spans)];
        }

        private bool Spans(double value) => value >= Minimum * (1 - 1e-9) && value <= Maximum * (1 + 1e-9);
    }
}
