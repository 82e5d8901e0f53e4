using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>
/// QPSK's posterior moments, equations (9) and (10). On an axis with the levels ±u, the mean is u·tanh(2u·z/γ).
/// </summary>
internal sealed class QpskPrior : Prior
{
    private const float Unit = 0.70710678f;

    [MethodImpl(Kernel)]
    public override void PosteriorMoments(
        ReadOnlySpan<RealLanes> precision, ReadOnlySpan<ComplexLanes> weightedMean, Span<ComplexLanes> mean, Span<RealLanes> variance)
    {
        for (var i = 0; i < weightedMean.Length; i++)
        {
            var belief = weightedMean[i];
            mean[i] = new ComplexLanes(Axis(belief.Re, out var inPhase), Axis(belief.Im, out var quadrature));
            variance[i] = inPhase + quadrature;
        }
    }

    [MethodImpl(Inline)]
    private static RealLanes Axis(RealLanes weightedMean, out RealLanes variance)
    {
        var far = Exp2(Max(Vector.Abs(weightedMean) * Of(-4 * Unit * Log2E), Of(-60)));
        var near = RealLanes.One / (RealLanes.One + far);
        far *= near;
        variance = (far + far) * near;
        return WithSignOf((near - far) * Of(Unit), weightedMean);
    }
}
