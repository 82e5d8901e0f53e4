using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>Equations (9) and (10) for any square QAM, axis by axis. A level a has the likelihood exp((2az − a²)/γ).</summary>
internal sealed class SquareQamPrior(Constellation constellation) : Prior
{
    private readonly int _half = constellation.Levels.Length / 2;
    private readonly float _spacing = (float)(2 * constellation.Unit);

    [MethodImpl(Kernel)]
    public override void PosteriorMoments(
        ReadOnlySpan<RealLanes> precision, ReadOnlySpan<ComplexLanes> weightedMean, Span<ComplexLanes> mean, Span<RealLanes> variance)
    {
        for (var i = 0; i < precision.Length; i++)
        {
            var belief = weightedMean[i];
            var beliefPrecision = precision[i];
            mean[i] = new ComplexLanes(
                Axis(beliefPrecision, belief.Re, out var inPhase), Axis(beliefPrecision, belief.Im, out var quadrature));
            variance[i] = Max(inPhase + quadrature, default);
        }
    }

    // Everything is measured from the likeliest level, so no weight overflows and the variance does not cancel.
    [MethodImpl(Inline)]
    private RealLanes Axis(RealLanes precision, RealLanes weightedMean, out RealLanes variance)
    {
        var spacing = Of(_spacing);
        var place = Vector.Floor(Min(Max(weightedMean / Max(precision * spacing, Of(Tiny)), Of(-_half)), Of(_half - 1)));
        var nearest = (place + Of(0.5f)) * spacing;
        var pull = MultiplySubtract(precision, nearest, weightedMean) * Of(2);
        RealLanes total = default, first = default, second = default;
        var steps = Of(-_half) - place;
        for (var level = -_half; level < _half; level++, steps += RealLanes.One)
        {
            var offset = steps * spacing;
            var weight = ExpOfNegative(Min(offset * MultiplySubtract(precision, offset, pull), default));
            total += weight;
            weight *= offset;
            first += weight;
            second = MultiplyAdd(weight, offset, second);
        }

        var share = RealLanes.One / total;
        first *= share;
        variance = MultiplySubtract(first, first, second * share);
        return nearest + first;
    }
}
