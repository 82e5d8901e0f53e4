using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;

namespace DbpCluster.Emulation.Results;

/// <summary>How much less SNR one curve needs at a target than another does, with the 95% interval of that.</summary>
/// <remarks>
/// Both curves have seen the same frames, and a bad frame moves both crossings the same way. So each group of frames gives one
/// term: how far it moves the one crossing, less how far it moves the other. The squares of the terms add up to the variance,
/// as in the delta method. Where the frames differ after all, the terms are independent, and the interval is still right.
/// </remarks>
/// <param name="Db">The gain.</param>
/// <param name="Interval">Null if a point has only one frame, or was stored without its groups.</param>
internal sealed record PairedGain(double Db, (double Low, double High)? Interval)
{
    /// <summary>Null unless both curves cross the target. Their points are by rising SNR.</summary>
    public static PairedGain? Of(IReadOnlyList<PointResult> curve, IReadOnlyList<PointResult> baseline, Target target)
    {
        if ((Crossing.Of(curve, target), Crossing.Of(baseline, target)) is not ({ } own, { } other))
        {
            return null;
        }

        var gain = other.SnrDb - own.SnrDb;
        if (own.Shifts is null || other.Shifts is null)
        {
            return new(gain, null);
        }

        var error = Math.Sqrt(other.Shifts.Zip(own.Shifts, (a, b) => (a - b) * (a - b)).Sum());
        var (reach, bias) = (RateInterval.StudentQuantile(Math.Min(own.Groups, other.Groups) - 1) * error, other.Bend - own.Bend);
        return new(gain, (gain - reach + Math.Min(bias, 0), gain + reach + Math.Max(bias, 0)));
    }

    /// <param name="SnrDb">Where a straight line between two points crosses, in the logarithm of the rate.</param>
    /// <param name="Bend">How much further a parabola through a third point does. It can exceed the frames' own error.</param>
    /// <param name="Shifts">How far each group of frames moves it.</param>
    /// <param name="Groups">The fewest groups that either point has.</param>
    private sealed record Crossing(double SnrDb, double Bend, double[]? Shifts, int Groups)
    {
        public static Crossing? Of(IReadOnlyList<PointResult> curve, Target target)
        {
            if (TargetCrossing.PlaceOfCrossing([.. curve.Select(target.RateOf)], target.Rate) is not { } at)
            {
                return null;
            }

            double LogOf(PointResult point) => Math.Log(target.RateOf(point) / target.Rate);
            var (above, below) = (curve[at], curve[at + 1]);
            var slope = (LogOf(below) - LogOf(above)) / (below.SnrDb - above.SnrDb);
            var snr = above.SnrDb - (LogOf(above) / slope);
            var share = (snr - above.SnrDb) / (below.SnrDb - above.SnrDb);

            // Of the two neighbours, the one with more errors is the more exact.
            var third =
                new[] { at - 1, at + 2 }.Select(curve.ElementAtOrDefault).FirstOrDefault(one => one?.Counts.BitErrors > 0);
            var curvature = third is null
                ? 0
                : (((LogOf(third) - LogOf(above)) / (third.SnrDb - above.SnrDb)) - slope) / (third.SnrDb - below.SnrDb);
            var bend = curvature * (snr - above.SnrDb) * (below.SnrDb - snr) / slope;
            return new(
                snr, Math.Clamp(bend, above.SnrDb - snr, below.SnrDb - snr),
                (Deviations(above, target), Deviations(below, target)) is ({ } first, { } second)
                    ? [.. first.Zip(second, (a, b) => -double.Lerp(a, b, share) / slope)]
                    : null,
                (int)Math.Min(Math.Min(above.Counts.Frames, below.Counts.Frames), ErrorCounts.Groups));
        }

        /// <summary>Each group's errors less those that its frames have on average, as a share of all errors.</summary>
        private static IEnumerable<double>? Deviations(PointResult point, Target target)
        {
            var (frames, groups) =
                (point.Counts.Frames, target.IsOfBlocks ? point.Counts.GroupBlockErrors : point.Counts.GroupBitErrors);
            if (groups is not { Count: > 1 })
            {
                return null;
            }

            var (errors, unbiasing) = ((double)groups.Sum(), Math.Sqrt(groups.Count / (groups.Count - 1.0)));
            double ShareOfFrames(int group) => (double)((frames - group + ErrorCounts.Groups - 1) / ErrorCounts.Groups) / frames;
            return Enumerable.Range(0, ErrorCounts.Groups)
                .Select(group => ((groups.ElementAtOrDefault(group) / errors) - ShareOfFrames(group)) * unbiasing);
        }
    }
}
