using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Emulation.Results;

/// <summary>
/// The SNR at which a receiver's curve falls through a target: interpolated in the logarithm of the rate, never extrapolated.
/// </summary>
/// <param name="SnrDb">Where the measured curve crosses.</param>
/// <param name="Low">Where the lower ends of the points' intervals cross, or null if that is outside the points.</param>
/// <param name="High">Where their upper ends cross, or null if that is outside the points.</param>
internal sealed record TargetCrossing(double SnrDb, double? Low, double? High)
{
    /// <summary>Null where no two neighbouring points with errors lie on either side of the target.</summary>
    public static TargetCrossing? Of(IEnumerable<PointResult> points, Target target)
    {
        var curve = points.Where(point => point.Counts.Frames > 0).OrderBy(point => point.SnrDb)
            .Select(point => (point.SnrDb, Rate: target.RateOf(point), Interval: target.IntervalOf(point))).ToList();
        return Crossing([.. curve.Select(point => (point.SnrDb, point.Rate))], target.Rate) is { } snr
            ? new TargetCrossing(
                snr,
                Crossing([.. curve.Select(point => (point.SnrDb, point.Interval.Low))], target.Rate),
                Crossing([.. curve.Select(point => (point.SnrDb, point.Interval.High))], target.Rate))
            : null;
    }

    /// <summary>The first crossing of a curve that is sorted by SNR.</summary>
    public static double? Crossing(IReadOnlyList<(double SnrDb, double Rate)> curve, double target) =>
        PlaceOfCrossing([.. curve.Select(point => point.Rate)], target) is { } at
            && (curve[at], curve[at + 1]) is var (above, below)
            ? double.Lerp(above.SnrDb, below.SnrDb, Math.Log(above.Rate / target) / Math.Log(above.Rate / below.Rate))
            : null;

    /// <summary>The point after which that crossing lies.</summary>
    public static int? PlaceOfCrossing(IReadOnlyList<double> rates, double target) =>
        Enumerable.Range(0, Math.Max(rates.Count - 1, 0))
        .Where(at => rates[at] >= target && rates[at + 1] <= target && rates[at + 1] > 0 && rates[at + 1] < rates[at])
        .Select(at => (int?)at).FirstOrDefault();
}
