using OxyPlot.Axes;

namespace DbpCluster.Reporting.Plots;

/// <summary>An OxyPlot axis with ticks and grid lines only at the labels that it is given. It draws no labels itself.</summary>
internal interface IChosenTicks
{
    TickLabels Labels { get; set; }
}

/// <summary>Makes the axis for <see cref="Axis.Ticks"/>.</summary>
internal static class ChosenTicks
{
    /// <summary>Spans the ticks and the values, with half the closest ticks' distance to spare, within reason.</summary>
    public static OxyPlot.Axes.Axis Create(Axis axis, IEnumerable<double> values)
    {
        double Along(double value) => axis.Log ? Math.Log10(value) : value;
        double Value(double along) => axis.Log ? Math.Pow(10, along) : along;

        var ticks = axis.Ticks.Select(tick => tick.Value).Where(axis.CanShow).Select(Along).Distinct().Order().ToList();
        var ends = values.Concat(new[] { axis.Min, axis.Max }.OfType<double>()).Where(axis.CanShow).Select(Along);
        var all = ticks.Concat(ends).ToList();
        var (low, high) = (axis.Min is { } min ? Along(min) : all.Min(), axis.Max is { } max ? Along(max) : all.Max());
        var closest = ticks.Zip(ticks.Skip(1), (first, second) => second - first).DefaultIfEmpty().Min();
        var padding = high > low
            ? Math.Clamp(closest / 2, 0.04 * (high - low), 0.15 * (high - low))
            : Math.Max(Math.Abs(low) / 10, 1);

        OxyPlot.Axes.Axis drawn = axis.Log ? new Logarithmic() : new Linear();
        drawn.Minimum = axis.Min ?? Value(low - padding);
        drawn.Maximum = axis.Max > drawn.Minimum ? axis.Max.Value : Value(Math.Max(low, high) + padding);
        drawn.LabelFormatter = _ => "";
        return drawn;
    }

    private static (IList<double>, IList<double>, IList<double>) TickValues(TickLabels labels) =>
        ([], [.. labels.Shown.Select(tick => tick.Value)], []);

    private sealed class Linear : LinearAxis, IChosenTicks
    {
        public TickLabels Labels { get; set; } = new([]);

        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = TickValues(Labels);
    }

    private sealed class Logarithmic : LogarithmicAxis, IChosenTicks
    {
        public TickLabels Labels { get; set; } = new([]);

        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = TickValues(Labels);
    }
}
