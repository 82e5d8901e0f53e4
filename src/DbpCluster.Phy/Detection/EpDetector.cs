using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Expectation propagation: L-MMSE under a Gaussian stand-in for the prior, refitted each iteration.</summary>
internal sealed class EpDetector(DetectorSetup setup) : GramDetector(setup.Users)
{
    private readonly LinearFilter _first = new(setup.Users);
    private readonly LinearFilter _later = new(setup.Users);
    private readonly LaneBuffer<RealLanes> _priorPrecision = new(setup.Users);
    private readonly LaneBuffer<ComplexLanes> _priorWeighted = new(setup.Users);
    private readonly LaneBuffer<ComplexLanes> _mean = new(setup.Users);
    private readonly LaneBuffer<RealLanes> _variance = new(setup.Users);
    private readonly LaneBuffer<ComplexLanes> _residual = new(setup.Users);
    private ChannelFacts _facts;

    public override void Prepare(in ChannelFacts facts)
    {
        _facts = facts;
        _priorPrecision.Span.Fill(RealLanes.One);
        _first.Design(Gram, facts, _priorPrecision.Span, zeroForcing: false);
    }

    [MethodImpl(Kernel)]
    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        _first.Precision.CopyTo(precision);
        _first.Apply(matched, weightedMean);
        _priorPrecision.Span.Fill(RealLanes.One);
        _priorWeighted.Span.Clear();
        Span<ComplexLanes> mean = _mean.Span, residual = _residual.Span;
        for (var iteration = 1; iteration < setup.Iterations; iteration++)
        {
            RefitPrior(precision, weightedMean);

            // Filtering what the prior's mean leaves unexplained gives the cavity with no difference of large numbers.
            LaneMatrix.Times(Gram, mean, residual);
            for (var k = 0; k < residual.Length; k++)
            {
                residual[k] = matched[k] - residual[k];
            }

            _later.Design(Gram, _facts, _priorPrecision.Span, zeroForcing: false);
            _later.Precision.CopyTo(precision);
            _later.Apply(residual, weightedMean);
            for (var k = 0; k < mean.Length; k++)
            {
                weightedMean[k] = weightedMean[k].Plus(mean[k], precision[k]);
            }
        }
    }

    // Leaves the new prior's means in _mean.
    [MethodImpl(Kernel)]
    private void RefitPrior(ReadOnlySpan<RealLanes> precision, ReadOnlySpan<ComplexLanes> weightedMean)
    {
        Span<RealLanes> priorPrecision = _priorPrecision.Span, variance = _variance.Span;
        Span<ComplexLanes> priorWeighted = _priorWeighted.Span, mean = _mean.Span;
        setup.Prior.Moments(precision, weightedMean, mean, variance);
        for (var k = 0; k < mean.Length; k++)
        {
            // Never surer than a tenth of the belief's own variance, which keeps single precision well conditioned.
            var sureness = RealLanes.One / Max(variance[k], Of(0.1f) / Max(precision[k], RealLanes.One));
            var proposed = sureness - precision[k];
            var step = Of(setup.Damping) & Vector.AsVectorSingle(Vector.GreaterThan(proposed, default));
            priorPrecision[k] = Max(MultiplyAdd(step, proposed - priorPrecision[k], priorPrecision[k]), Of(1e-6f));
            priorWeighted[k] = priorWeighted[k].Plus((mean[k] * sureness) - weightedMean[k] - priorWeighted[k], step);
            mean[k] = priorWeighted[k] * (RealLanes.One / priorPrecision[k]);
        }
    }
}
