using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>Soft interference cancellation: unbiased L-MMSE on what a Gaussian prior's means leave unexplained.</summary>
/// <remarks>
/// Studer, Fateh and Seethaler, IEEE JSSC 2011. A user's belief is the Gaussian posterior divided by its own prior, here with no
/// difference of large numbers. The filter (G + N0·V⁻¹)⁻¹ depends on the prior's variances V, so each vector has its own.
/// </remarks>
internal sealed class SoftCanceller(int users, int rows, ILinearFilter filter)
{
    private readonly LaneBuffer<ComplexLanes> _residual = new(rows);
    private readonly LaneBuffer<RealLanes> _priorPrecision = new(users);

    [MethodImpl(Lanes.Kernel)]
    public void Detect(
        ReadOnlySpan<ComplexLanes> model, in ChannelFacts facts, ReadOnlySpan<ComplexLanes> matched, in Moments prior,
        in Information beliefs)
    {
        for (var k = 0; k < users; k++)
        {
            _priorPrecision.Span[k] = RealLanes.One / prior.Variance[k];
        }

        Detect(model, facts, matched, prior.Mean, _priorPrecision.Span, beliefs);
    }

    /// <summary>The model and what is matched are HᴴH and Hᴴy, or on the antennas' side H and y.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Detect(
        ReadOnlySpan<ComplexLanes> model, in ChannelFacts facts, ReadOnlySpan<ComplexLanes> matched,
        ReadOnlySpan<ComplexLanes> priorMean, ReadOnlySpan<RealLanes> priorPrecision, in Information beliefs)
    {
        Span<ComplexLanes> residual = _residual.Span, weightedMean = beliefs.WeightedMean;
        LaneMatrix.Times(model, priorMean, residual);
        for (var k = 0; k < residual.Length; k++)
        {
            residual[k] = matched[k] - residual[k];
        }

        filter.Design(model, facts, priorPrecision);
        filter.Precision.CopyTo(beliefs.Precision);
        filter.Apply(residual, weightedMean);
        for (var k = 0; k < priorMean.Length; k++)
        {
            weightedMean[k] = weightedMean[k].Plus(priorMean[k], beliefs.Precision[k]);
        }
    }
}
