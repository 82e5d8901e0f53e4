using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>16QAM's posterior moments, with two exponentials per axis.</summary>
/// <remarks>
/// An axis has the levels ±u and ±3u. Under the belief CN(z, γ) a level a has the likelihood exp((2az − a²)/γ). Take z ≥ 0, by
/// symmetry, and divide by the likelihood of u. Then 3u, u, −u and −3u have F, 1, E and F·E³, where E = exp(−4u·z/γ) and
/// F = exp(4u·z/γ − 8u²/γ). Bounding them at 2^±30 changes nothing in single precision, and keeps F·E³ clear of the
/// slow subnormal numbers.
/// </remarks>
internal sealed class Qam16Denoiser : Denoiser
{
    private const float Unit = 0.31622777f;
    private const float Bound = 30;
    private const float Slope = 4 * Unit * Log2E;
    private const float Outward = -8 * Unit * Unit * Log2E;

    private readonly LaneBuffer<Likelihoods> _likelihoods = new(Batch);

    [MethodImpl(Kernel)]
    public override void ExtrinsicMoments(Span<VariableNode> nodes, in Information own)
    {
        ref var likelihoods = ref First(_likelihoods.Span, nodes.Length);
        ExtrinsicLikelihoods(nodes, own, ref likelihoods);
        PosteriorMoments(nodes, ref likelihoods);
    }

    /// <summary>(7) and (8), and from them E and F.</summary>
    [MethodImpl(Loop)]
    private static void ExtrinsicLikelihoods(Span<VariableNode> nodes, in Information own, ref Likelihoods ratios)
    {
        ref var node = ref First(nodes);
        ref var precision = ref First(own.Precision, nodes.Length);
        ref var weightedMean = ref First(own.WeightedMean, nodes.Length);
        var exp2 = new OffsetExp2();
        RealLanes offset = Of(OffsetExp2.Offset), least = Of(OffsetExp2.Offset - Bound), most = Of(OffsetExp2.Offset + Bound);
        RealLanes slope = Of(Slope), magnitude = ~Of(-0f);
        for (var k = 0; k < nodes.Length; k++)
        {
            var outward = MultiplyAdd(PrecisionWithout(node, precision), Of(Outward), offset);
            var belief = ratios.Signs = WeightedMeanWithout(node, weightedMean);
            RealLanes re = belief.Re & magnitude, im = belief.Im & magnitude;
            ratios.MinusE.Re = exp2.Negated(AtLeast(MultiplySubtract(re, slope, offset), least));
            ratios.MinusE.Im = exp2.Negated(AtLeast(MultiplySubtract(im, slope, offset), least));
            ratios.MinusF.Re = exp2.Negated(AtMost(AtLeast(MultiplyAdd(re, slope, outward), least), most));
            ratios.MinusF.Im = exp2.Negated(AtMost(AtLeast(MultiplyAdd(im, slope, outward), least), most));
            node = ref Next(ref node);
            ratios = ref Next(ref ratios);
            precision = ref Next(ref precision);
            weightedMean = ref Next(ref weightedMean);
        }
    }

    /// <summary>(9) and (10).</summary>
    [MethodImpl(Loop)]
    private static void PosteriorMoments(Span<VariableNode> nodes, ref Likelihoods ratios)
    {
        ref var node = ref First(nodes);
        RealLanes one = RealLanes.One, unit = Of(Unit), spacing = Of(2 * Unit), sign = Of(-0f);
        for (var k = 0; k < nodes.Length; k++)
        {
            var steps = Steps(ratios.MinusE.Re, ratios.MinusF.Re, one, out var inPhase);
            node.Mean.Re = MultiplyAdd(steps, spacing, unit) ^ (sign & ratios.Signs.Re);
            steps = Steps(ratios.MinusE.Im, ratios.MinusF.Im, one, out var quadrature);
            node.Mean.Im = MultiplyAdd(steps, spacing, unit) ^ (sign & ratios.Signs.Im);
            node.Variance = (inPhase + quadrature) * Of(-4 * Unit * Unit);
            node = ref Next(ref node);
            ratios = ref Next(ref ratios);
        }
    }

    /// <summary>An axis's mean and its negated variance, in steps of 2u outwards from the level u.</summary>
    /// <remarks>Counted from there, a small variance is no difference of large numbers.</remarks>
    [MethodImpl(Inline)]
    private static RealLanes Steps(RealLanes minusE, RealLanes minusF, RealLanes one, out RealLanes minusVariance)
    {
        RealLanes farthest = minusE * minusE * (minusE * minusF), minusNeighbours = minusE + minusF;
        var share = one / (one - minusNeighbours + farthest);
        var steps = MultiplySubtract(farthest, Of(2), minusE - minusF) * share;
        minusVariance = MultiplyAdd(steps, steps, MultiplySubtract(farthest, Of(4), minusNeighbours) * share);
        return steps;
    }

    /// <summary>One user's −E and −F for both axes, and the signs of z.</summary>
    private struct Likelihoods
    {
        public ComplexLanes MinusE;
        public ComplexLanes MinusF;
        public ComplexLanes Signs;
    }
}
