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
            var outward = precision[i] * Of(-8 * Unit * Unit * Log2E);
            mean[i] = new ComplexLanes(Axis(outward, belief.Re, out var inPhase), Axis(outward, belief.Im, out var quadrature));
            variance[i] = Max(inPhase + quadrature, default) * Of(4 * Unit * Unit);
        }
    }

    [MethodImpl(Inline)]
    private static RealLanes Axis(RealLanes outward, RealLanes weightedMean, out RealLanes spread)
    {
        var slope = Vector.Abs(weightedMean) * Of(-4 * Unit * Log2E);
        var e = Exp2(Max(slope, Of(-Bound)));
        var f = Exp2(Min(Max(outward - slope, Of(-Bound)), Of(Bound)));
        var farthest = e * e * (e * f);
        var share = RealLanes.One / (e + f + (farthest + RealLanes.One));
        var steps = (f - e - (farthest + farthest)) * share;
        spread = MultiplySubtract(steps, steps, MultiplyAdd(farthest, Of(4), e + f) * share);
        return WithSignOf(MultiplyAdd(steps, Of(2 * Unit), Of(Unit)), weightedMean);
    }
}
