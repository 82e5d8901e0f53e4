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

    [MethodImpl(Kernel)]
    public override void Moments(
        ReadOnlySpan<RealLanes> precision, ReadOnlySpan<ComplexLanes> weightedMean, Span<ComplexLanes> mean, Span<RealLanes> variance)
    {
        for (var i = 0; i < precision.Length; i++)
        {
            var belief = weightedMean[i];
            Weigh(precision[i], belief, out var e, out var f);
            Finish(e, f, belief, out mean[i], out variance[i]);
        }
    }

    // Four fifths of GMP's time is spent here. One user's exponentials are started before the last user's moments are
    // taken, since each is a long chain of steps and the processor can overlap only what is near.
    [MethodImpl(Kernel)]
    public override void MomentsWithout(in Edges totals, in Edges own, in Edges moments)
    {
        var users = moments.Reals.Length;
        ref RealLanes totalPrecision = ref totals.FirstReal(users), ownPrecision = ref own.FirstReal(users), variance = ref moments.FirstReal(users);
        ref ComplexLanes totalMean = ref totals.FirstComplex(users), ownMean = ref own.FirstComplex(users), mean = ref moments.FirstComplex(users);
        var belief = totalMean - ownMean;
        Weigh(totalPrecision - ownPrecision, belief, out var e, out var f);
        for (nint k = 1; k < users; k++)
        {
            var next = Unsafe.Add(ref totalMean, k) - Unsafe.Add(ref ownMean, k);
            Weigh(Unsafe.Add(ref totalPrecision, k) - Unsafe.Add(ref ownPrecision, k), next, out var nextE, out var nextF);
            Finish(e, f, belief, out Unsafe.Add(ref mean, k - 1), out Unsafe.Add(ref variance, k - 1));
            belief = next;
            e = nextE;
            f = nextF;
        }

        Finish(e, f, belief, out Unsafe.Add(ref mean, users - 1), out Unsafe.Add(ref variance, users - 1));
    }

    // E and F of both axes.
    [MethodImpl(Inline)]
    private static void Weigh(RealLanes precision, ComplexLanes weightedMean, out ComplexLanes e, out ComplexLanes f)
    {
        var outward = precision * Of(-8 * Unit * Unit * Log2E);
        var slope = new ComplexLanes(Vector.Abs(weightedMean.Re), Vector.Abs(weightedMean.Im)) * Of(-4 * Unit * Log2E);
        e = new ComplexLanes(Exp2(Max(slope.Re, Of(-Bound))), Exp2(Max(slope.Im, Of(-Bound))));
        f = new ComplexLanes(Exp2(Clamp(outward - slope.Re, Bound)), Exp2(Clamp(outward - slope.Im, Bound)));
    }

    [MethodImpl(Inline)]
    private static void Finish(ComplexLanes e, ComplexLanes f, ComplexLanes weightedMean, out ComplexLanes mean, out RealLanes variance)
    {
        var inPhase = WithSignOf(Axis(e.Re, f.Re, out var first), weightedMean.Re);
        var quadrature = WithSignOf(Axis(e.Im, f.Im, out var second), weightedMean.Im);
        mean = new ComplexLanes(inPhase, quadrature);
        variance = Max(first + second, default) * Of(4 * Unit * Unit);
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
