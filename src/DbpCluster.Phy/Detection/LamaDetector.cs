using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Approximate message passing on the Gram matrix (Jeon, Li, Cavallaro and Studer, IEEE TSP 2019).</summary>
/// <remarks>Estimates are held multiplied by the user's energy, so a silent user needs no division.</remarks>
internal sealed class LamaDetector(DetectorSetup setup) : GramDetector(setup.Users)
{
    // At high SNR a diverging iteration grows by many orders of magnitude a step.
    private const float LargestEstimate = 1e15f;

    private readonly LaneBuffer<RealLanes> _energy = new(setup.Users);
    private readonly LaneBuffer<RealLanes> _variance = new(setup.Users);
    private readonly LaneBuffer<ComplexLanes> _mean = new(setup.Users);
    private readonly LaneBuffer<ComplexLanes> _explained = new(setup.Users);
    private readonly LaneBuffer<ComplexLanes> _residual = new(setup.Users);
    private ChannelFacts _facts;
    private RealLanes _totalEnergy;

    public override void Prepare(in ChannelFacts facts)
    {
        (_facts, _totalEnergy) = (facts, default);
        for (var k = 0; k < Users; k++)
        {
            _totalEnergy += _energy.Span[k] = Energy(k);
        }
    }

    [MethodImpl(Kernel)]
    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        Span<RealLanes> energy = _energy.Span, variance = _variance.Span;
        Span<ComplexLanes> mean = _mean.Span, explained = _explained.Span, residual = _residual.Span;
        RealLanes perAntenna = Of(1f / _facts.Antennas), fresh = Of(setup.Damping), kept = Of(1 - setup.Damping);
        var interference = _totalEnergy * perAntenna;
        var disturbance = interference + _facts.Noise;
        mean.Clear();
        matched.CopyTo(residual);
        for (var iteration = 1; ; iteration++)
        {
            var weight = RealLanes.One / disturbance;
            for (var k = 0; k < energy.Length; k++)
            {
                precision[k] = energy[k] * weight;
                weightedMean[k] = residual[k].Plus(mean[k], energy[k]) * weight;
            }

            if (iteration == setup.Iterations)
            {
                return;
            }

            setup.Prior.Moments(precision, weightedMean, mean, variance);
            RealLanes left = default;
            for (var k = 0; k < energy.Length; k++)
            {
                left = MultiplyAdd(energy[k], variance[k], left);
            }

            left = MultiplyAdd(fresh * perAntenna, left, kept * interference);
            var onsager = left / (interference + _facts.Noise);
            disturbance = MultiplyAdd(fresh, left + _facts.Noise, kept * disturbance);
            interference = left;
            LaneMatrix.Times(Gram, mean, explained);
            for (var k = 0; k < energy.Length; k++)
            {
                var next = (matched[k] - explained[k]).Plus(residual[k], onsager);
                residual[k] = new ComplexLanes(Clamp(next.Re, LargestEstimate), Clamp(next.Im, LargestEstimate));
            }
        }
    }
}
