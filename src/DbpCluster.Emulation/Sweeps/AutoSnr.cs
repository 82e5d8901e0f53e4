using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>Chooses a curve's SNRs for <c>snr_db: auto</c>, each from the counts of those before it.</summary>
/// <remarks>
/// The counts follow from the scenario alone, and so the choices do. It climbs from below, because points with many errors end
/// soon, and a point beyond the target runs to the most frames.
/// </remarks>
internal static class AutoSnr
{
    public const int MostPoints = 25;

    /// <summary>About what a curve takes, for a progress bar.</summary>
    public const int UsualPoints = 7;

    /// <summary>Above this BER the signal is still lost in the noise, as with a channel file at its physical scale.</summary>
    public const double NoSignal = 0.45;

    private const double Reach = 60;
    private const double Lowest = -100, Highest = 300;
    private const double FirstStep = 2, ShortestStep = 0.5, LongestStep = 16;
    private const double WidestBracket = 1, NarrowestBracket = 0.25, WidestStepNearTarget = 1.5;
    private const int PointsAboveTarget = 3, MostPointsBeyondTarget = 4;

    /// <summary>The next SNR, or null once the curve is complete.</summary>
    /// <param name="scenario">The curve's.</param>
    /// <param name="points">Its finished points, by rising SNR.</param>
    public static double? Next(Scenario scenario, IReadOnlyList<PointResult> points)
    {
        if (points.Count is 0 or >= MostPoints)
        {
            return points.Count == 0 ? Start(scenario) : null;
        }

        var target = scenario.Target;
        var above = points.TakeWhile(point => target.RateOf(point) > target.Rate).Count();
        if (above == points.Count)
        {
            return Higher(scenario, points);
        }

        if (above == 0)
        {
            return Lower(points, points.Count == 1 ? FirstStep : Math.Min(2 * (points[1].SnrDb - points[0].SnrDb), LongestStep));
        }

        // A point without errors gives nothing to interpolate with.
        var (before, beyond) = (points[above - 1], points[above]);
        var gap = beyond.SnrDb - before.SnrDb;
        if (gap > WidestBracket || (target.RateOf(beyond) == 0 && gap >= 2 * NarrowestBracket))
        {
            return before.SnrDb + (Math.Floor(gap / 2 / NarrowestBracket) * NarrowestBracket);
        }

        // The crossing has an interval only once the upper end of some point's own is below the target.
        var isOpen = points.Skip(above).All(point => target.RateOf(point) > 0 && target.IntervalOf(point).High > target.Rate);
        return isOpen && points.Count - above < MostPointsBeyondTarget && points[^1].SnrDb + gap <= Highest
            ? points[^1].SnrDb + gap
            : above < PointsAboveTarget ? Lower(points, FirstStep)
            : Between(points[above - 2], before) ?? Between(points[above - 3], points[above - 2]);
    }

    /// <summary>
    /// Shannon's limit for the users' rate, with the whole array's gain and no interference. No receiver needs less.
    /// </summary>
    /// <remarks>In a network it is the power that a typical user needs at its nearest site alone.</remarks>
    public static double Start(Scenario scenario)
    {
        var bits = (double)scenario.CreateFrameFormat().BlockBits / scenario.FrameSymbols / scenario.Layers;
        var network = scenario.NetworkOf(scenario.Clusters);
        var perAntenna = network is null
            ? scenario.StreamCount
            : scenario.Clusters.Count * Math.Pow(
                10, (network.Area.NoiseDbm - network.Area.TypicalGainDb(network.Clusters.Count)) / 10);
        var needed = (Math.Pow(2, bits) - 1) * perAntenna / scenario.Antennas;
        return Math.Clamp(Math.Floor(10 * Math.Log10(needed)), Lowest, Highest) + 0.0;
    }

    /// <summary>The SNR at which a curve is given up.</summary>
    /// <param name="start">What a user of mean power needs at least.</param>
    /// <param name="lastGuessing">The highest SNR that gave a BER above <see cref="NoSignal"/>, or else the first.</param>
    /// <param name="point">Any of its points.</param>
    public static double Limit(double start, double lastGuessing, PointResult point) =>
        Math.Min(Math.Max(lastGuessing, start - Math.Round(point.WeakestUserDb)) + Reach, Highest);

    /// <summary>
    /// A step that was long enough to skip the start of the waterfall is halved, so that the curve can be drawn.
    /// </summary>
    private static double? Between(PointResult low, PointResult high) =>
        high.SnrDb - low.SnrDb is > WidestStepNearTarget and var gap
        ? low.SnrDb + (Math.Floor(gap / 2 / ShortestStep) * ShortestStep)
        : null;

    private static double? Lower(IReadOnlyList<PointResult> points, double step) =>
        points[0].SnrDb > Lowest ? Math.Max(points[0].SnrDb - step, Lowest) : null;

    /// <summary>A step in which the BER would fall by half a decade, if it went on as it has.</summary>
    private static double? Higher(Scenario scenario, IReadOnlyList<PointResult> points)
    {
        var last = points[^1];
        var limit = Limit(Start(scenario), (points.LastOrDefault(point => point.Counts.Ber > NoSignal) ?? points[0]).SnrDb, last);
        var step = FirstStep;
        if (points is [.., var before, _])
        {
            var (gap, decades) = (last.SnrDb - before.SnrDb, Math.Log10(before.Counts.Ber / last.Counts.Ber));
            var wanted = Math.Min(decades > 0 ? gap * 0.5 / decades : LongestStep, Math.Min(2 * gap, LongestStep));
            step = Math.Max(Math.Round(wanted / ShortestStep), 1) * ShortestStep;
        }

        return last.SnrDb < limit ? Math.Min(last.SnrDb + step, limit) : null;
    }
}
