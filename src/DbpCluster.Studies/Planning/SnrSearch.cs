using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;

namespace DbpCluster.Studies.Planning;

/// <summary>Finds the SNR at which a receiver reaches a target error rate, with no range given.</summary>
/// <remarks>
/// A few frames per point find the place, and all of them measure it. Every receiver is measured on the same frames and
/// the same grid of SNRs, so the differences between receivers are known far better than each one's SNR.
/// </remarks>
/// <param name="measure">Runs so many frames at an SNR.</param>
/// <param name="target">Of bits or of blocks.</param>
/// <param name="frames">Frames per point, where it counts.</param>
internal sealed class SnrSearch(Func<double, long, Task<PointResult>> measure, Target target, long frames)
{
    public const double Grid = 0.5;

    private const double Lowest = -100;
    private const double Highest = 300;
    private const double ShortestStep = Grid / 8;
    private const double LongestStep = 8;

    private const int RoughShare = 12;

    private readonly Dictionary<(double SnrDb, long Frames), PointResult> _points = [];

    /// <summary>The point with the lowest error rate, among those with the most frames.</summary>
    public PointResult Best => _points.Values.MinBy(point => (-point.Counts.Frames, target.RateOf(point)))!;

    /// <summary>The point nearest to an SNR, among those with the most frames.</summary>
    public PointResult Nearest(double snrDb) =>
        _points.Values.MinBy(point => (-point.Counts.Frames, Math.Abs(point.SnrDb - snrDb)))!;

    /// <summary>The crossing, or null if the receiver never reaches the target.</summary>
    public async Task<TargetCrossing?> FindAsync(double guess)
    {
        if (await FirstBelowAsync(Math.Ceiling(guess / Grid) * Grid, Math.Max(frames / RoughShare, 1)) is not { } rough
            || await FirstBelowAsync(rough, frames) is not { } below)
        {
            return null;
        }

        if (await CrossingAsync(below - Grid, below) is not { } crossing)
        {
            return await SteepCrossingAsync(below - Grid, below);
        }

        // An end of the interval can lie beyond the two points.
        var wider =
            await CrossingAsync(below - (crossing.Low is null ? 2 * Grid : Grid), below + (crossing.High is null ? Grid : 0));
        return crossing with { Low = crossing.Low ?? wider?.Low, High = crossing.High ?? wider?.High };
    }

    /// <summary>Where the upper point has no error to interpolate with, the step is halved a few times.</summary>
    /// <remarks>If that finds none either, all that is known is an SNR that is enough.</remarks>
    private async Task<TargetCrossing> SteepCrossingAsync(double above, double below)
    {
        List<PointResult> curve = above < Lowest ? [] : [await PointAsync(above, frames)];
        while (curve is [_, ..] && below - above > ShortestStep)
        {
            var middle = (above + below) / 2;
            curve.Add(await PointAsync(middle, frames));
            (above, below) = target.RateOf(curve[^1]) > target.Rate ? (middle, below) : (above, middle);
            if (TargetCrossing.Of(curve, target) is { } crossing)
            {
                return crossing;
            }
        }

        return new(below, null, null);
    }

    private async Task<TargetCrossing?> CrossingAsync(double first, double last)
    {
        List<PointResult> curve = [];
        for (var snr = Math.Max(first, Lowest); snr <= Math.Min(last, Highest); snr += Grid)
        {
            curve.Add(await PointAsync(snr, frames));
        }

        return TargetCrossing.Of(curve, target);
    }

    // The SNR on the grid that meets the target while the one before does not: by doubling steps, then by halving them.
    private async Task<double?> FirstBelowAsync(double snr, long count)
    {
        double? above = null, below = null;
        var (start, lastGuessing) = (snr, snr);
        for (var step = Grid; !(below - above <= Grid); step = Math.Min(2 * step, LongestStep))
        {
            var point = await PointAsync(snr, count);
            (above, below) = target.RateOf(point) > target.Rate ? (snr, below) : (above, (double?)snr);
            lastGuessing = point.Counts.Ber > AutoSnr.NoSignal ? snr : lastGuessing;
            var limit = AutoSnr.Limit(start, lastGuessing, point);
            if ((below is null && snr >= limit) || below <= Lowest)
            {
                break;
            }

            snr = (above, below) switch
            {
                ({ } low, { } high) => low + (Math.Floor((high - low) / 2 / Grid) * Grid),
                (null, _) => Math.Max(snr - step, Lowest),
                _ => Math.Min(snr + step, limit),
            };
        }

        return below;
    }

    private async Task<PointResult> PointAsync(double snr, long count) =>
        _points.TryGetValue((snr, count), out var known) ? known : _points[(snr, count)] = await measure(snr, count);
}
