using System.Numerics;
using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>The posterior moments of any square QAM, with an exponential for each level of an axis.</summary>
/// <remarks>It is slower than <see cref="SquareQamDenoiser"/>, whose powers multiply the error of its few exponentials.</remarks>
internal sealed class EachLevelDenoiser(Constellation constellation) : Denoiser
{
    private readonly int _half = constellation.Levels.Length / 2;
    private readonly float _spacing = (float)(2 * constellation.Unit);

    [MethodImpl(Kernel)]
    public override void ExtrinsicMoments(Span<VariableNode> nodes, in Information own)
    {
        for (var k = 0; k < nodes.Length; k++)
        {
            var precision = PrecisionWithout(nodes[k], own.Precision[k]);
            var belief = WeightedMeanWithout(nodes[k], own.WeightedMean[k]);
            nodes[k].Mean = new(Axis(precision, belief.Re, out var inPhase), Axis(precision, belief.Im, out var quadrature));
            nodes[k].Variance = Max(inPhase + quadrature, default);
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
