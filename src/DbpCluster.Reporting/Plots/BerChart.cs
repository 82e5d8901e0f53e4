using DbpCluster.Emulation.Results;

namespace DbpCluster.Reporting.Plots;

/// <summary>BER against SNR, a curve for each receiver, with 95% intervals. A point without errors is not drawn.</summary>
internal static class BerChart
{
    public static Axis BerAxis { get; } = new("Bit error rate") { Log = true };

    public static Chart Of(string title, IEnumerable<PointResult> points, double? targetBer = null) =>
        new(title, [PanelOf(points, targetBer)]);

    public static Panel PanelOf(IEnumerable<PointResult> points, double? targetBer = null)
    {
        var counted = points.Where(point => point.Counts.Frames > 0).ToList();
        return new Panel(
            new Axis("SNR", "dB") { Including = [.. counted.Select(point => point.SnrDb)] },
            BerAxis,
            [.. counted.GroupBy(point => point.Receiver).Select(curve => Curve(curve.Key, curve))])
        {
            Marks = targetBer is { } target ? [Mark.Horizontal(target, "target")] : [],
            WhenEmpty = counted.Count > 0 ? "No bit errors at any SNR" : "No frames counted",
        };
    }

    public static Series Curve(string name, IEnumerable<PointResult> points) =>
        new(name, [.. points.OrderBy(point => point.SnrDb).Select(PointOf)]);

    private static ChartPoint PointOf(PointResult point)
    {
        var interval = point.Interval;
        return new ChartPoint(point.SnrDb, point.Counts.Ber, interval.Low, interval.High);
    }
}
