using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>Exact log-likelihood ratios, ln P(bit = 0) / P(bit = 1), from Gaussian beliefs: equation (16).</summary>
/// <remarks>
/// Each side's likeliest level is taken out of its sum. That leaves the max-log LLR, plus the logarithm of a ratio near 1.
/// </remarks>
internal sealed class Demapper(Constellation constellation)
{
    /// <summary>The most beliefs that it takes at once.</summary>
    public const int Batch = 16;

    private readonly LaneBuffer<RealLanes> _logWeights = new(constellation.Levels.Length);
    private readonly LaneBuffer<RealLanes> _ratios = new(Batch * constellation.BitsPerSymbol);

    /// <summary>The LLRs are [belief][bit].</summary>
    /// <remarks>Given the bits' prior LLRs, each result is extrinsic: it uses the priors of its symbol's other bits.</remarks>
    [MethodImpl(Kernel)]
    public void Demap(in Information beliefs, Span<RealLanes> llrs, ReadOnlySpan<RealLanes> priors = default)
    {
        var bits = constellation.BitsPerSymbol;
        var ratios = _ratios.Span[..(beliefs.Precision.Length * bits)];
        for (var i = 0; i < beliefs.Precision.Length; i++)
        {
            if (!priors.IsEmpty)
            {
                var (re, im) = (i * bits, (i * bits) + 1);
                AnyLevels(beliefs.Precision[i], beliefs.WeightedMean[i].Re, llrs[re..], ratios[re..], priors[re..]);
                AnyLevels(beliefs.Precision[i], beliefs.WeightedMean[i].Im, llrs[im..], ratios[im..], priors[im..]);
                continue;
            }

            Axis(beliefs.Precision[i], beliefs.WeightedMean[i].Re, llrs[(i * bits)..], ratios[(i * bits)..]);
            Axis(beliefs.Precision[i], beliefs.WeightedMean[i].Im, llrs[((i * bits) + 1)..], ratios[((i * bits) + 1)..]);
        }

        for (var i = 0; i < ratios.Length; i++)
        {
            llrs[i] += Log(ratios[i]);
        }
    }

    /// <summary>The logarithm of a level's likelihood, less a term that all levels share.</summary>
    [MethodImpl(Inline)]
    private static RealLanes LogWeight(float level, RealLanes precision, RealLanes weightedMean) =>
        Of(level) * MultiplySubtract(precision, Of(level), weightedMean + weightedMean);

    /// <summary>A bit that is 0 at the levels a and b, and 1 at c and d. A pair needs only one exponential.</summary>
    [MethodImpl(Inline)]
    private static RealLanes TwoAgainstTwo(RealLanes a, RealLanes b, RealLanes c, RealLanes d, out RealLanes ratio)
    {
        ratio = (RealLanes.One + ExpOfNegative((a - b) | Of(-0f))) / (RealLanes.One + ExpOfNegative((c - d) | Of(-0f)));
        return Max(a, b) - Max(c, d);
    }

    // The next label in which the mask's bit is 0.
    private static int Next(int label, int mask) => ((label | mask) + 1) & ~mask;

    /// <summary>An axis carries every second bit of a symbol.</summary>
    [MethodImpl(Inline)]
    private void Axis(RealLanes precision, RealLanes weightedMean, Span<RealLanes> maxLogs, Span<RealLanes> ratios)
    {
        if (constellation.Levels is [var first, var second, var third, var fourth])
        {
            RealLanes a = LogWeight(first, precision, weightedMean), b = LogWeight(second, precision, weightedMean);
            RealLanes c = LogWeight(third, precision, weightedMean), d = LogWeight(fourth, precision, weightedMean);
            maxLogs[0] = TwoAgainstTwo(a, b, c, d, out ratios[0]);
            maxLogs[2] = TwoAgainstTwo(a, c, b, d, out ratios[2]);
        }
        else
        {
            AnyLevels(precision, weightedMean, maxLogs, ratios, priors: []);
        }
    }

    [MethodImpl(Kernel)]
    private void AnyLevels(
        RealLanes precision, RealLanes weightedMean, Span<RealLanes> maxLogs, Span<RealLanes> ratios,
        ReadOnlySpan<RealLanes> priors)
    {
        var levels = constellation.Levels;
        var logs = _logWeights.Span;
        for (var label = 0; label < logs.Length; label++)
        {
            logs[label] = LogWeight(levels[label], precision, weightedMean);
        }

        for (int mask = logs.Length / 2, place = 0; mask > 0 && !priors.IsEmpty; mask /= 2, place += 2)
        {
            for (var label = 0; label < logs.Length; label = Next(label, mask))
            {
                logs[label | mask] -= priors[place];
            }
        }

        for (int mask = logs.Length / 2, place = 0; mask > 0; mask /= 2, place += 2)
        {
            RealLanes bestZero = logs[0], bestOne = logs[mask];
            for (var label = Next(0, mask); label < logs.Length; label = Next(label, mask))
            {
                bestZero = Max(bestZero, logs[label]);
                bestOne = Max(bestOne, logs[label | mask]);
            }

            RealLanes zero = default, one = default;
            for (var label = 0; label < logs.Length; label = Next(label, mask))
            {
                zero += ExpOfNegative(logs[label] - bestZero);
                one += ExpOfNegative(logs[label | mask] - bestOne);
            }

            maxLogs[place] = bestZero - bestOne - (priors.IsEmpty ? default : priors[place]);
            ratios[place] = Vector.Divide(zero, one);
        }
    }
}
