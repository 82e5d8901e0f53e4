using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace DbpCluster.Emulation.Statistics;

/// <summary>The 95% interval of a bit error rate whose errors come in bursts.</summary>
/// <remarks>
/// The spread between frames says how many bit errors count as one independent event. The interval is the exact Poisson
/// one for that many events, widened by Student's t for having estimated the spread: the method of Korn and Graubard
/// (Survey Methodology, 1998) in its rare-event form. The upper end allows for one more event, which may be a longer burst
/// than any seen, as in Fay and Feuer's gamma interval. With many events it is the mean ± t standard errors.
/// </remarks>
internal readonly record struct BerInterval(double Low, double High)
{
    private const double Tail = 0.025;

    // A few errors say little about the length of a decoder's bursts. One that has not been seen is taken to have the code's
    // free distance.
    private const double CodedBurst = 10;

    /// <param name="counts">What was seen.</param>
    /// <param name="fadeErrors">What one bad channel would add: see <see cref="DeepFade"/>.</param>
    public static BerInterval Of(ErrorCounts counts, double fadeErrors)
    {
        var burst = Math.Max(counts.Bits < counts.UncodedBits ? CodedBurst : 1, fadeErrors);
        if (counts.Frames > 0 && counts.BitErrors == 0)
        {
            return new BerInterval(0, Math.Min(-Math.Log(Tail) * burst / counts.Bits, 1));
        }

        if (counts.Frames < 2)
        {
            return new BerInterval(0, 1);
        }

        var errorsPerEvent = Math.Max(Math.Pow(counts.StandardError * counts.Bits, 2) / counts.BitErrors, 1 - counts.Ber);
        var widening = StudentQuantile(counts.Frames - 1) / Normal.InvCDF(0, 1, 1 - Tail);
        var events = counts.BitErrors / Math.Max(errorsPerEvent, 1e-9) / (widening * widening);

        // In units of the events seen: the mean and the variance of their sum with the unseen one.
        var unseen = Math.Max(burst * events / counts.BitErrors, 1);
        var (mean, variance) = (events + unseen, events + (unseen * unseen));
        return new BerInterval(
            counts.Ber * GammaQuantile(events, Tail) / events,
            Math.Min(counts.Ber * GammaQuantile(mean * mean / variance, 1 - Tail) * variance / mean / events, 1));
    }

    private static double StudentQuantile(long freedom) =>
        Brent.FindRoot(t => StudentT.CDF(0, 1, Math.Min(freedom, 1e5), t) - (1 - Tail), 1, 20);

    // The library's inverse is made for moderate shapes. Beyond them the Wilson–Hilferty form is as exact.
    private static double GammaQuantile(double shape, double probability) => shape < 100
        ? SpecialFunctions.GammaLowerRegularizedInv(shape, probability)
        : shape * Math.Pow(1 - (1 / (9 * shape)) + (Normal.InvCDF(0, 1, probability) / Math.Sqrt(9 * shape)), 3);
}
