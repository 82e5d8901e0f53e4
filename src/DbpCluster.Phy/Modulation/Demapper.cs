using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>Exact log-likelihood ratios, ln P(bit = 0) / P(bit = 1), from a Gaussian belief: equation (16).</summary>
internal sealed class Demapper(Constellation constellation)
{
    private readonly LaneBuffer<RealLanes> _logWeights = new(constellation.Levels.Length);

    [MethodImpl(Kernel)]
    public void Demap(RealLanes precision, ComplexLanes weightedMean, Span<RealLanes> llrs)
    {
        Axis(precision, weightedMean.Re, llrs);
        Axis(precision, weightedMean.Im, llrs[1..]);
    }

    [MethodImpl(Kernel)]
    private void Axis(RealLanes precision, RealLanes weightedMean, Span<RealLanes> llrs)
    {
        var levels = constellation.Levels;
        var logs = _logWeights.Span;
        for (var label = 0; label < logs.Length; label++)
        {
            var level = Of(levels[label]);
            logs[label] = level * MultiplySubtract(precision, level, weightedMean + weightedMean);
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

            llrs[place] = bestZero - bestOne + Log(Vector.Divide(zero, one));
        }
    }

    // The next label in which the mask's bit is 0.
    private static int Next(int label, int mask) => ((label | mask) + 1) & ~mask;
}
