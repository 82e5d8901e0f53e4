using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace DbpCluster.Emulation.Statistics;

/// <summary>The 95% interval of an error rate whose errors come in bursts.</summary>
/// <remarks>
/// The spread between frames says how many errors count as one independent event. The interval is the exact Poisson
/// one for that many events, widened by Student's t for having estimated the spread: the method of Korn and Graubard
/// (Survey Methodology, 1998) in its rare-event form. The upper end allows for one more event, which may be a longer burst
/// than any seen, as in Fay and Feuer's gamma interval. With many events it is the mean ± t standard errors.
/// </remarks>
internal readonly record struct RateInterval(double Low, double High)
{
    private const double Tail = 0.025;

    // A few errors say little about the length of a decoder's bursts. One that has not been seen is taken to have the code's
    // free distance.
    private const double CodedBurst = 10;

    // Finding one takes longer than all the rest, and most points of a sweep have the same number of frames.
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<long, double> StudentQuantiles = new();

    /// <param name="counts">What was seen.</param>
    /// <param name="fadeErrors">The bit errors that one channel in a deep fade would add.</param>
    public static RateInterval OfBits(ErrorCounts counts, double fadeErrors) => Of(
        counts.BitErrors, counts.SquaredFrameErrors, counts.Bits, counts.Frames,
        Math.Max(counts.Bits < counts.UncodedBits ? CodedBurst : 1, fadeErrors));

    /// <param name="counts">What was seen.</param>
    /// <param name="fadeErrors">The blocks that one bad channel would cost.</param>
    public static RateInterval OfBlocks(ErrorCounts counts, double fadeErrors)
    {
        var (errors, squares, burst) = (counts.BlockErrors, counts.SquaredFrameBlockErrors, Math.Max(fadeErrors, 1));
        if (errors <= counts.Blocks / 2)
        {
            return Of(errors, squares, counts.Blocks, counts.Frames, burst);
        }

        // Where most blocks fail, the rare events are those that do not.
        var users = (double)counts.Blocks / counts.Frames;
        var right = Of(counts.Blocks - errors, (users * counts.Blocks) - (2 * users * errors) + squares, counts.Blocks,
            counts.Frames, burst);
        return new RateInterval(1 - right.High, 1 - right.Low);
    }

    /// <param name="errors">In all frames.</param>
    /// <param name="squares">The sum of each frame's errors squared.</param>
    /// <param name="trials">The bits or blocks of all frames.</param>
    /// <param name="frames">The frames.</param>
    /// <param name="burst">The errors of an event that has not been seen.</param>
    private static RateInterval Of(long errors, double squares, long trials, long frames, double burst)
    {
        if (frames > 0 && errors == 0)
        {
            return new RateInterval(0, Math.Min(-Math.Log(Tail) * burst / trials, 1));
        }

        if (frames < 2)
        {
            return new RateInterval(0, 1);
        }

        var rate = (double)errors / trials;
        var errorsPerEvent = Math.Max(ErrorCounts.VarianceOfSum(errors, squares, frames) / errors, 1 - rate);
        var widening = StudentQuantile(frames - 1) / Normal.InvCDF(0, 1, 1 - Tail);
        var events = errors / Math.Max(errorsPerEvent, 1e-9) / (widening * widening);

        // In units of the events seen: the mean and the variance of their sum with the unseen one.
        var unseen = Math.Max(burst * events / errors, 1);
        var (mean, variance) = (events + unseen, events + (unseen * unseen));
        return new RateInterval(
            rate * GammaQuantile(events, Tail) / events,
            Math.Min(rate * GammaQuantile(mean * mean / variance, 1 - Tail) * variance / mean / events, 1));
    }

    /// <summary>The standard errors to each side of a 95% interval.</summary>
    public static double StudentQuantile(long freedom) => StudentQuantiles.GetOrAdd(
        Math.Min(freedom, 100_000), known => Brent.FindRoot(t => StudentT.CDF(0, 1, known, t) - (1 - Tail), 1, 20));

    // The library's inverse is made for moderate shapes. Beyond them the Wilson–Hilferty form is as exact.
    private static double GammaQuantile(double shape, double probability) => shape < 100
        ? SpecialFunctions.GammaLowerRegularizedInv(shape, probability)
        : shape * Math.Pow(1 - (1 / (9 * shape)) + (Normal.InvCDF(0, 1, probability) / Math.Sqrt(9 * shape)), 3);
}
