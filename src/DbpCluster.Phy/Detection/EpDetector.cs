using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Expectation propagation: L-MMSE under a Gaussian stand-in for the prior, refitted each iteration.</summary>
/// <remarks>
/// Céspedes, Olmos, Sánchez-Fernández and Pérez-Cruz, IEEE Transactions on Communications 62(8), 2014. The stand-in for user k
/// has the precision Λₖ and the weighted mean γₖ of that paper. The belief that leaves is its cavity distribution.
/// </remarks>
internal sealed class EpDetector(DetectorSetup setup) : GramDetector(setup.Streams, setup.InvertedSize)
{
    // A step hangs on the sign of a difference of two precisions, which in a dense constellation can agree to six digits.
    private readonly Denoiser _denoiser = setup.Prior.CreateDenoiser(isPrecise: true);
    private readonly ILinearFilter _first = ILinearFilter.For(setup);
    private readonly SoftCanceller _canceller = new(setup.Streams, setup.InvertedSize, ILinearFilter.For(setup));
    private readonly LaneBuffer<RealLanes> _priorPrecision = new(setup.Streams);
    private readonly LaneBuffer<ComplexLanes> _priorWeighted = new(setup.Streams);
    private readonly LaneBuffer<RealLanes> _cavityPrecision = new(setup.Streams);
    private readonly LaneBuffer<ComplexLanes> _cavityWeighted = new(setup.Streams);
    private readonly LaneBuffer<ComplexLanes> _mean = new(setup.Streams);
    private readonly LaneBuffer<RealLanes> _variance = new(setup.Streams);
    private ChannelFacts _facts;
    private bool _hasFirst;

    public static DetectorKind Kind { get; } = new(
        "ep",
        [
            .. ExchangeChoice.Local(setup => new EpExchange(setup, isSequential: false)),
            ExchangeChoice.OfGram(setup => new EpDetector(setup)),
            new(ExchangeChoice.Sequential, setup => new EpExchange(setup, isSequential: true)),
        ],
        IterationOptions.Iterations.Is(5), IterationOptions.Damping.Is(0.2), (IterationOptions.Rounds, null))
    { IsLinear = _ => false, TakesPrior = true };

    private Information OwnPrior => new(_priorPrecision.Span, _priorWeighted.Span);

    public override void Prepare(in ChannelFacts facts) => (_facts, _hasFirst) = (facts, false);

    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean) =>
        Start(matched, OwnPrior, new Information(precision, weightedMean), setup.Iterations);

    /// <summary>The decoder's moments are the stand-in. They hold what moment matching would find, so one step is all.</summary>
    public override void Detect(ReadOnlySpan<ComplexLanes> matched, in Moments prior, in Information beliefs) =>
        _canceller.Detect(Gram, _facts, matched, prior, beliefs);

    /// <summary>So many iterations on this cluster's antennas alone. They leave the stand-in and the cavities.</summary>
    [MethodImpl(Kernel)]
    public void Start(ReadOnlySpan<ComplexLanes> matched, Information prior, Information cavity, int iterations)
    {
        prior.Precision.Fill(RealLanes.One);
        prior.WeightedMean.Clear();
        if (!_hasFirst)
        {
            _first.Design(Gram, _facts, prior.Precision);
            _hasFirst = true;
        }

        _first.Precision.CopyTo(cavity.Precision);
        _first.Apply(matched, cavity.WeightedMean);
        for (var iteration = 1; iteration < iterations; iteration++)
        {
            Iterate(matched, cavity, prior, cavity, setup.Damping);
        }
    }

    /// <summary>A further iteration. <paramref name="total"/> is the cavities plus whatever other clusters have said.</summary>
    public void Iterate(
        ReadOnlySpan<ComplexLanes> matched, Information total, Information prior, Information cavity, float damping)
    {
        MatchMoments(total, prior, cavity, damping);
        _canceller.Detect(Gram, _facts, matched, _mean.Span, prior.Precision, cavity);
    }

    /// <summary>
    /// All iterations, with other clusters' beliefs as side information. The first stand-in is fitted to those.
    /// </summary>
    [MethodImpl(Kernel)]
    public void Listen(ReadOnlySpan<ComplexLanes> matched, Information side, Information total)
    {
        Information prior = OwnPrior, cavity = new(_cavityPrecision.Span, _cavityWeighted.Span);
        prior.Clear();
        cavity.Clear();
        side.CopyTo(total);
        for (var iteration = 0; iteration < setup.Iterations; iteration++)
        {
            Iterate(matched, total, prior, cavity, iteration == 0 ? 1 : setup.Damping);
            side.CopyTo(total);
            total.Add(cavity);
        }
    }

    /// <summary>Moment matching: (Λ, γ) moves towards the discrete posterior's information form less the cavity's.</summary>
    /// <remarks>A user whose Λ would not be positive keeps the old pair. The means γ/Λ are left in <see cref="_mean"/>.</remarks>
    [MethodImpl(Kernel)]
    private void MatchMoments(Information total, Information prior, Information cavity, float damping)
    {
        Span<RealLanes> priorPrecision = prior.Precision, precision = cavity.Precision, variance = _variance.Span;
        Span<ComplexLanes> priorWeighted = prior.WeightedMean, weightedMean = cavity.WeightedMean, mean = _mean.Span;
        _denoiser.PosteriorMoments(total, new(variance, mean));
        for (var k = 0; k < mean.Length; k++)
        {
            // The posterior variance is at least a tenth of the belief's, which keeps single precision well conditioned.
            var posteriorPrecision = RealLanes.One / Max(variance[k], Of(0.1f) / Max(total.Precision[k], RealLanes.One));
            var proposed = posteriorPrecision - precision[k];
            var step = Of(damping) & Vector.AsVectorSingle(Vector.GreaterThan(proposed, default));
            priorPrecision[k] = Max(MultiplyAdd(step, proposed - priorPrecision[k], priorPrecision[k]), Of(1e-6f));
            priorWeighted[k] = priorWeighted[k].Plus((mean[k] * posteriorPrecision) - weightedMean[k] - priorWeighted[k], step);
            mean[k] = priorWeighted[k] * (RealLanes.One / priorPrecision[k]);
        }
    }
}
