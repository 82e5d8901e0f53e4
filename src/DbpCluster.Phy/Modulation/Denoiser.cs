using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>Turns Gaussian beliefs into posterior means and variances, under one <see cref="Prior"/>. Spans are [user].</summary>
/// <remarks>Zhang et al. 2022, equations (7) to (10). It has scratch memory, so each kernel has its own.</remarks>
internal abstract class Denoiser
{
    /// <summary>So many users are taken at a time, so that the scratch memory stays in the first-level cache.</summary>
    public const int Batch = 16;

    private readonly LaneBuffer<VariableNode> _nodes = new(Batch);
    private readonly LaneBuffer<RealLanes> _noPrecision = new(Batch);
    private readonly LaneBuffer<ComplexLanes> _noMean = new(Batch);

    /// <summary>(9) and (10): the moments given each belief.</summary>
    [MethodImpl(Kernel)]
    public void PosteriorMoments(in Information beliefs, in Moments moments)
    {
        for (var first = 0; first < moments.Mean.Length; first += Batch)
        {
            var nodes = _nodes.Span[..Math.Min(Batch, moments.Mean.Length - first)];
            for (var k = 0; k < nodes.Length; k++)
            {
                nodes[k].TotalPrecision = beliefs.Precision[first + k];
                nodes[k].TotalWeightedMean = beliefs.WeightedMean[first + k];
            }

            ExtrinsicMoments(nodes, new Information(_noPrecision.Span, _noMean.Span));
            for (var k = 0; k < nodes.Length; k++)
            {
                moments.Variance[first + k] = nodes[k].Variance;
                moments.Mean[first + k] = nodes[k].Mean;
            }
        }
    }

    /// <summary>The same for the extrinsic beliefs of (7) and (8), which are each user's total less one of its terms.</summary>
    /// <param name="nodes">At most a batch of users. They hold the totals, and receive the moments.</param>
    /// <param name="own">The terms to leave out.</param>
    public abstract void ExtrinsicMoments(Span<VariableNode> nodes, in Information own);

    /// <summary>(7). A total that crossed a link was rounded, and can be below one of its terms.</summary>
    [MethodImpl(Inline)]
    protected static RealLanes PrecisionWithout(in VariableNode node, in RealLanes own) =>
        AtLeast(node.TotalPrecision - own, default);

    /// <summary>(8).</summary>
    [MethodImpl(Inline)]
    protected static ComplexLanes WeightedMeanWithout(in VariableNode node, in ComplexLanes own) =>
        new(node.TotalWeightedMean.Re - own.Re, node.TotalWeightedMean.Im - own.Im);
}
