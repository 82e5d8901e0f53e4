using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>16QAM's moments: two exponentials an axis.</summary>
/// <remarks>
/// On the belief's own side of zero, the levels 3, 1, −1 and −3 have the weights F, 1, E and F·E³. Bounding E and F at
/// 2^±30 changes nothing in single precision, and keeps F·E³ clear of the slow subnormal numbers.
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
    public override void Moments(
        ReadOnlySpan<RealLanes> precision, ReadOnlySpan<ComplexLanes> weightedMean, Span<ComplexLanes> mean, Span<RealLanes> variance)
    {
        for (var i = 0; i < precision.Length; i++)
        {
            var belief = weightedMean[i];
            var outward = precision[i] * Of(Outward);
            var slope = new ComplexLanes(Vector.Abs(belief.Re), Vector.Abs(belief.Im)) * Of(-Slope);
            Finish(
                new ComplexLanes(Exp2(Max(slope.Re, Of(-Bound))), Exp2(Max(slope.Im, Of(-Bound)))),
                new ComplexLanes(Exp2(Clamp(outward - slope.Re, Bound)), Exp2(Clamp(outward - slope.Im, Bound))),
                belief,
                out mean[i],
                out var spread);
            variance[i] = Max(spread, default);
        }
    }

    /// <summary>Turns each user's total belief into the exponents that <see cref="WeighWithout"/> starts from.</summary>
    [MethodImpl(Kernel)]
    public static void ToExponents(in Edges totals, in Edges exponents)
    {
        for (var k = 0; k < totals.Reals.Length; k++)
        {
            exponents.Reals[k] = MultiplyAdd(totals.Reals[k], Of(Outward), Of(Exp2Offset));
            exponents.Complexes[k] = totals.Complexes[k] * Of(Slope);
        }
    }

    /// <summary>E and F of both axes for a total less one of its terms, to within 3e-5. Returns the signs for <see cref="Finish"/>.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes WeighWithout(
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

    /// <summary>The moments, from E and F of both axes and the belief's signs. The variance can be a rounding below 0.</summary>
    [MethodImpl(Inline)]
    public static void Finish(ComplexLanes e, ComplexLanes f, ComplexLanes weightedMean, out ComplexLanes mean, out RealLanes variance)
    {
        var inPhase = WithSignOf(Axis(e.Re, f.Re, out var first), weightedMean.Re);
        var quadrature = WithSignOf(Axis(e.Im, f.Im, out var second), weightedMean.Im);
        mean = new ComplexLanes(inPhase, quadrature);
        variance = (first + second) * Of(4 * Unit * Unit);
    }

    // Steps are counted outwards from the level 1, so the variance of a sure belief does not cancel.
    [MethodImpl(Inline)]
    private static RealLanes Axis(RealLanes e, RealLanes f, out RealLanes spread)
    {
        RealLanes farthest = e * e * (e * f), neighbours = e + f;
        var share = RealLanes.One / (neighbours + RealLanes.One + farthest);
        var steps = MultiplySubtract(farthest, Of(2), f - e) * share;
        spread = MultiplySubtract(steps, steps, MultiplyAdd(farthest, Of(4), neighbours) * share);
        return MultiplyAdd(steps, Of(2 * Unit), Of(Unit));
    }
}
