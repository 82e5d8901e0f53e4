using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Reporting.Plots;

/// <summary>An error rate against SNR, with 95% intervals. A point without errors is not drawn.</summary>
internal static class ErrorRateChart
{
    public static Axis BerAxis { get; } = new("Bit error rate") { Log = true };

    public static Axis BlerAxis { get; } = new("Block error rate") { Log = true };

    /// <summary>A curve for each receiver, of the rate that <paramref name="kind"/> is of.</summary>
    public static Panel PanelOf(IEnumerable<PointResult> points, Target kind, bool marksTarget = false)
    {
        var counted = points.Where(point => point.Counts.Frames > 0).ToList();
        return new Panel(
            new Axis("SNR", "dB") { Including = [.. counted.Select(point => point.SnrDb)] },
            kind.IsOfBlocks ? BlerAxis : BerAxis,
            [.. counted.GroupBy(point => point.Receiver).Select(curve => SeriesOf(curve.Key, curve, kind))])
        {
            Marks = marksTarget ? [Mark.Horizontal(kind.Rate, "target")] : [],
            WhenEmpty = counted.Count > 0 ? "No bit errors at any SNR" : "No frames counted",
        };
    }

    public static Series SeriesOf(string name, IEnumerable<PointResult> points, Target kind) => new(
        name,
        [
            .. from point in points
               orderby point.SnrDb
               let interval = kind.IntervalOf(point)
               select new ChartPoint(point.SnrDb, kind.RateOf(point), interval.Low, interval.High),
        ]);
}
