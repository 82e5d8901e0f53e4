using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>
/// Large-MIMO approximate message passing (LAMA) on the Gram matrix (Jeon, Li, Cavallaro and Studer, IEEE TSP 2019).
/// </summary>
/// <remarks>
/// G = HᴴH and r = Hᴴy. Estimates are held multiplied by the user's energy Gₖₖ, so a silent user needs no division.
/// </remarks>
internal sealed class LamaDetector(DetectorSetup setup) : GramDetector(setup.Streams)
{
    // At high SNR a diverging iteration grows by many orders of magnitude a step.
    private const float LargestEstimate = 1e15f;

    private readonly Denoiser _denoiser = setup.Prior.CreateDenoiser();
    private readonly LaneBuffer<RealLanes> _energy = new(setup.Streams);
    private readonly LaneBuffer<RealLanes> _variance = new(setup.Streams);
    private readonly LaneBuffer<ComplexLanes> _mean = new(setup.Streams);
    private readonly LaneBuffer<ComplexLanes> _explained = new(setup.Streams);
    private readonly LaneBuffer<ComplexLanes> _residual = new(setup.Streams);
    private ChannelFacts _facts;
    private RealLanes _totalEnergy;

    public static DetectorKind Kind { get; } = new(
        "lama", ExchangeChoice.OnGram(setup => new LamaDetector(setup)), IterationOptions.Iterations.Is(5),
        IterationOptions.Damping.Is(1))
    { IsLinear = _ => false };

    public override void Prepare(in ChannelFacts facts)
    {
        (_facts, _totalEnergy) = (facts, default);
        for (var k = 0; k < Streams; k++)
        {
            _totalEnergy += _energy.Span[k] = Energy(k);
        }
    }

    [MethodImpl(Kernel)]
    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        RealLanes perAntenna = Of(1f / _facts.Antennas), fresh = Of(setup.Damping), kept = Of(1 - setup.Damping);
        var interference = _totalEnergy * perAntenna;
        var interferencePlusNoise = interference + _facts.Noise;
        _mean.Span.Clear();
        matched.CopyTo(_residual.Span);
        FormBeliefs(interferencePlusNoise, precision, weightedMean);
        for (var iteration = 1; iteration < setup.Iterations; iteration++)
        {
            _denoiser.PosteriorMoments(new(precision, weightedMean), new(_variance.Span, _mean.Span));
            var left = MultiplyAdd(fresh * perAntenna, UnresolvedEnergy(), kept * interference);
            UpdateResidual(matched, onsager: left / (interference + _facts.Noise));
            interferencePlusNoise = MultiplyAdd(fresh, left + _facts.Noise, kept * interferencePlusNoise);
            interference = left;
            FormBeliefs(interferencePlusNoise, precision, weightedMean);
        }
    }

    /// <summary>The decoupled channels: zₖ = x̂ₖ + residualₖ/Gₖₖ, and γₖ = (interference + N0)/Gₖₖ.</summary>
    [MethodImpl(Inline)]
    private void FormBeliefs(RealLanes interferencePlusNoise, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        var energy = _energy.Span;
        Span<ComplexLanes> mean = _mean.Span, residual = _residual.Span;
        var weight = RealLanes.One / interferencePlusNoise;
        for (var k = 0; k < energy.Length; k++)
        {
            precision[k] = energy[k] * weight;
            weightedMean[k] = residual[k].Plus(mean[k], energy[k]) * weight;
        }
    }

    /// <summary>Σₖ Gₖₖ·vₖ over the posterior variances. Divided by N, it is the interference left at an antenna.</summary>
    [MethodImpl(Inline)]
    private RealLanes UnresolvedEnergy()
    {
        Span<RealLanes> energy = _energy.Span, variance = _variance.Span;
        RealLanes sum = default;
        for (var k = 0; k < energy.Length; k++)
        {
            sum = MultiplyAdd(energy[k], variance[k], sum);
        }

        return sum;
    }

    /// <summary>The residual with its Onsager term: r − G·x̂ + onsager·(the last residual).</summary>
    [MethodImpl(Inline)]
    private void UpdateResidual(ReadOnlySpan<ComplexLanes> matched, RealLanes onsager)
    {
        Span<ComplexLanes> explained = _explained.Span, residual = _residual.Span;
        LaneMatrix.Times(Gram, _mean.Span, explained);
        for (var k = 0; k < residual.Length; k++)
        {
            var next = (matched[k] - explained[k]).Plus(residual[k], onsager);
            residual[k] = new ComplexLanes(Clamp(next.Re, LargestEstimate), Clamp(next.Im, LargestEstimate));
        }
    }
}
