using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Reporting.Plots;

/// <summary>An error rate against SNR, with 95% intervals. A point without errors is not drawn.</summary>
internal static class ErrorRateChart
{
    public static Axis BerAxis { get; } = new("Bit error rate") { Log = true };

    public static Axis BlerAxis { get; } = new("Block error rate") { Log = true };

    /// <summary>Axes that span these points, for the rate that <paramref name="kind"/> is of.</summary>
    public static Panel PanelOf(IEnumerable<PointResult> points, CurveAxis axis, Target kind, IEnumerable<Series> series) => new(
        new Axis(axis.Title, axis.Unit) { Including = [.. points.Select(point => point.SnrDb)] },
        (kind.IsOfBlocks ? BlerAxis : BerAxis) with { Including = [.. points.Select(kind.RateOf)] },
        [.. series])
    { WhenEmpty = $"No bit errors at any {axis.Name}" };

    public static Series SeriesOf(string name, IEnumerable<PointResult> points, Target kind) => new(
        name,
        [
            .. from point in points
               let interval = kind.IntervalOf(point)
               select new ChartPoint(point.SnrDb, kind.RateOf(point), interval.Low, interval.High),
        ]);
}
