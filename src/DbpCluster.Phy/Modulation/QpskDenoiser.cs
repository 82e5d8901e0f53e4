using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>
/// QPSK's posterior moments, equations (9) and (10). On an axis with the levels ±u, the mean is u·tanh(2u·z/γ).
/// </summary>
internal sealed class QpskDenoiser : Denoiser
{
    private const float Unit = 0.70710678f;

    [MethodImpl(Loop)]
    public override void ExtrinsicMoments(Span<VariableNode> nodes, in Information own)
    {
        ref var term = ref First(own.WeightedMean, nodes.Length);
        foreach (ref var node in nodes)
        {
            var belief = WeightedMeanWithout(node, term);
            node.Mean = new ComplexLanes(Axis(belief.Re, out var inPhase), Axis(belief.Im, out var quadrature));
            node.Variance = inPhase + quadrature;
            term = ref Next(ref term);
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
