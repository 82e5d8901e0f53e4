using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Expectation propagation: L-MMSE under a Gaussian stand-in for the prior, refitted each iteration.</summary>
/// <remarks>
/// Céspedes, Olmos, Sánchez-Fernández and Pérez-Cruz, IEEE Transactions on Communications 62(8), 2014. The stand-in for user k
/// has the precision Λₖ and the weighted mean γₖ of that paper. The belief that leaves is its cavity distribution.
/// </remarks>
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

    public static DetectorKind Kind { get; } = new(
        "ep", ExchangeChoice.OnGram(setup => new EpDetector(setup)), IterationOptions.Iterations.Is(5),
        IterationOptions.Damping.Is(0.2));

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
        for (var iteration = 1; iteration < setup.Iterations; iteration++)
        {
            MatchMoments(precision, weightedMean);
            UpdateCavities(matched, precision, weightedMean);
        }
    }

    /// <summary>The cavities: unbiased L-MMSE with (G + N0·Λ)⁻¹, on what the stand-in's means γ/Λ leave unexplained.</summary>
    /// <remarks>That equals the Gaussian posterior divided by the user's stand-in, with no difference of large numbers.</remarks>
    [MethodImpl(Kernel)]
    private void UpdateCavities(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        Span<ComplexLanes> mean = _mean.Span, residual = _residual.Span;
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

    /// <summary>Moment matching: (Λ, γ) moves towards the discrete posterior's information form less the cavity's.</summary>
    /// <remarks>A user whose Λ would not be positive keeps the old pair. The means γ/Λ are left in <see cref="_mean"/>.</remarks>
    [MethodImpl(Kernel)]
    private void MatchMoments(ReadOnlySpan<RealLanes> precision, ReadOnlySpan<ComplexLanes> weightedMean)
    {
        Span<RealLanes> priorPrecision = _priorPrecision.Span, variance = _variance.Span;
        Span<ComplexLanes> priorWeighted = _priorWeighted.Span, mean = _mean.Span;
        setup.Prior.PosteriorMoments(precision, weightedMean, mean, variance);
        for (var k = 0; k < mean.Length; k++)
        {
            // The posterior variance is at least a tenth of the cavity's, which keeps single precision well conditioned.
            var posteriorPrecision = RealLanes.One / Max(variance[k], Of(0.1f) / Max(precision[k], RealLanes.One));
            var proposed = posteriorPrecision - precision[k];
            var step = Of(setup.Damping) & Vector.AsVectorSingle(Vector.GreaterThan(proposed, default));
            priorPrecision[k] = Max(MultiplyAdd(step, proposed - priorPrecision[k], priorPrecision[k]), Of(1e-6f));
            priorWeighted[k] = priorWeighted[k].Plus((mean[k] * posteriorPrecision) - weightedMean[k] - priorWeighted[k], step);
            mean[k] = priorWeighted[k] * (RealLanes.One / priorPrecision[k]);
        }
    }
}
