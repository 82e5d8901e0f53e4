using DbpCluster.Emulation.Results;

namespace DbpCluster.Emulation.Statistics;

/// <summary>The SNR at which a receiver's curve falls through a target BER: interpolated in log BER, never extrapolated.</summary>
/// <param name="SnrDb">Where the measured curve crosses.</param>
/// <param name="Low">Where the lower ends of the points' intervals cross, or null if that is outside the points.</param>
/// <param name="High">Where their upper ends cross, or null likewise.</param>
internal sealed record SnrAtBer(double SnrDb, double? Low, double? High)
{
    /// <summary>Null where no two neighbouring points with errors lie on either side of the target.</summary>
    public static SnrAtBer? Of(IEnumerable<PointResult> points, double target)
    {
        var curve = points.Where(point => point.Counts.Frames > 0).OrderBy(point => point.SnrDb)
            .Select(point => (point.SnrDb, point.Counts.Ber, point.Interval)).ToList();
        return Crossing([.. curve.Select(point => (point.SnrDb, point.Ber))], target) is { } snr
            ? new SnrAtBer(
                snr,
                Crossing([.. curve.Select(point => (point.SnrDb, point.Interval.Low))], target),
                Crossing([.. curve.Select(point => (point.SnrDb, point.Interval.High))], target))
            : null;
    }

    /// <summary>The first crossing of a curve that is sorted by SNR.</summary>
    public static double? Crossing(IReadOnlyList<(double SnrDb, double Ber)> curve, double target)
    {
        foreach (var (above, below) in curve.Zip(curve.Skip(1)))
        {
            if (above.Ber >= target && below.Ber <= target && below.Ber > 0 && below.Ber < above.Ber)
            {
                return double.Lerp(above.SnrDb, below.SnrDb, Math.Log(above.Ber / target) / Math.Log(above.Ber / below.Ber));
            }
        }

        return null;
    }
}
