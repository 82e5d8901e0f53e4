using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>16QAM's posterior moments, equations (9) and (10) of Zhang et al. 2022, with two exponentials an axis.</summary>
/// <remarks>
/// An axis has the levels ±u and ±3u. Under the belief CN(z, γ) a level a has the likelihood exp((2az − a²)/γ). Take z ≥ 0, by
/// symmetry, and divide by the likelihood of u. Then 3u, u, −u and −3u have F, 1, E and F·E³, where E = exp(−4u·z/γ) and
/// F = exp(4u·z/γ − 8u²/γ). Bounding them at 2^±30 changes nothing in single precision, and keeps F·E³ clear of the
/// slow subnormal numbers.
/// </remarks>
internal sealed class Qam16Prior : Prior
{
    private const float Unit = 0.31622777f;
    private const float Bound = 30;
    private const float Least = Exp2Offset - Bound;
    private const float Most = Exp2Offset + Bound;
    private const float Slope = 4 * Unit * Log2E;
    private const float Outward = -8 * Unit * Unit * Log2E;

    [MethodImpl(Kernel)]
    public override void PosteriorMoments(
        ReadOnlySpan<RealLanes> precision, ReadOnlySpan<ComplexLanes> weightedMean, Span<ComplexLanes> mean, Span<RealLanes> variance)
    {
        for (var i = 0; i < precision.Length; i++)
        {
            var belief = weightedMean[i];
            var outward = precision[i] * Of(Outward);
            var slope = new ComplexLanes(Vector.Abs(belief.Re), Vector.Abs(belief.Im)) * Of(-Slope);
            PosteriorMoments(
                new ComplexLanes(Exp2(Max(slope.Re, Of(-Bound))), Exp2(Max(slope.Im, Of(-Bound)))),
                new ComplexLanes(Exp2(Clamp(outward - slope.Re, Bound)), Exp2(Clamp(outward - slope.Im, Bound))),
                belief,
                out mean[i],
                out var scaledVariance);
            variance[i] = Max(scaledVariance, default);
        }
    }

    /// <summary>
    /// Turns each user's total belief into the exponents that <see cref="ExtrinsicLikelihoods"/> starts from, in place.
    /// </summary>
    [MethodImpl(Kernel)]
    public static Exponents ToExponents(in Information totals)
    {
        for (var k = 0; k < totals.Precision.Length; k++)
        {
            totals.Precision[k] = MultiplyAdd(totals.Precision[k], Of(Outward), Of(Exp2Offset));
            totals.WeightedMean[k] *= Of(Slope);
        }

        return new Exponents(totals.Precision, totals.WeightedMean);
    }

    /// <summary>
    /// (7) and (8): E and F of both axes for a total less one of its terms, to within 3e-5. Returns the belief's signs.
    /// </summary>
    [MethodImpl(Inline)]
    public static ComplexLanes ExtrinsicLikelihoods(
        RealLanes totalOutward, ComplexLanes totalSlope, RealLanes precision, ComplexLanes weightedMean, out ComplexLanes e, out ComplexLanes f)
    {
        // A total that crossed a link was rounded, and can be below one of its terms.
        var outward = Min(MultiplySubtract(precision, Of(Outward), totalOutward), Of(Exp2Offset));
        var slope = totalSlope.Plus(weightedMean, Of(-Slope));
        RealLanes re = Vector.Abs(slope.Re), im = Vector.Abs(slope.Im);
        e = new ComplexLanes(OffsetExp2(Max(Of(Exp2Offset) - re, Of(Least))), OffsetExp2(Max(Of(Exp2Offset) - im, Of(Least))));
        f = new ComplexLanes(OffsetExp2(Min(Max(outward + re, Of(Least)), Of(Most))), OffsetExp2(Min(Max(outward + im, Of(Least)), Of(Most))));
        return slope;
    }

    /// <summary>(9) and (10), from E and F of both axes and the belief's signs. The variance can be a rounding below 0.</summary>
    [MethodImpl(Inline)]
    public static void PosteriorMoments(
        ComplexLanes e, ComplexLanes f, ComplexLanes weightedMean, out ComplexLanes mean, out RealLanes variance)
    {
        var inPhase = WithSignOf(Axis(e.Re, f.Re, out var first), weightedMean.Re);
        var quadrature = WithSignOf(Axis(e.Im, f.Im, out var second), weightedMean.Im);
        mean = new ComplexLanes(inPhase, quadrature);
        variance = (first + second) * Of(4 * Unit * Unit);
    }

    // Steps are counted outwards from the level 1, so that a small variance is no difference of large numbers.
    [MethodImpl(Inline)]
    private static RealLanes Axis(RealLanes e, RealLanes f, out RealLanes scaledVariance)
    {
        RealLanes farthest = e * e * (e * f), neighbours = e + f;
        var share = RealLanes.One / (neighbours + RealLanes.One + farthest);
        var steps = MultiplySubtract(farthest, Of(2), f - e) * share;
        scaledVariance = MultiplySubtract(steps, steps, MultiplyAdd(farthest, Of(4), neighbours) * share);
        return MultiplyAdd(steps, Of(2 * Unit), Of(Unit));
    }

    /// <summary>The two terms of F's exponent, to base 2, by user.</summary>
    internal readonly ref struct Exponents(Span<RealLanes> outward, Span<ComplexLanes> slope)
    {
        /// <summary>−8u²/γ, with the offset that <see cref="OffsetExp2"/> expects.</summary>
        public Span<RealLanes> Outward { get; } = outward;

        /// <summary>4u·z/γ, for both axes.</summary>
        public Span<ComplexLanes> Slope { get; } = slope;
    }
}
