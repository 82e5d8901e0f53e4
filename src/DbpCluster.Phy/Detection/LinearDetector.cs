using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>Zero forcing, or unbiased L-MMSE (Jeon, Li, Cavallaro and Studer, IEEE TSP 2019).</summary>
/// <remarks>With G = HᴴH and r = Hᴴy, the estimate is (G + N0·I)⁻¹r, or G⁻¹r. <see cref="LinearFilter"/> has the steps.</remarks>
internal sealed class LinearDetector(int users, int rows, ILinearFilter filter) : GramDetector(users, rows)
{
    private readonly RealLanes[] _unitPrior = [.. Enumerable.Repeat(RealLanes.One, users)];
    private readonly SoftCanceller _canceller = new(users, rows, filter);
    private ChannelFacts _facts;
    private bool _isDesigned;

    public static DetectorKind ZeroForcing { get; } = new(
        "zf",
        ExchangeChoice.OfFilter(setup => new LinearDetector(setup.Streams, setup.Streams, new LinearFilter(setup.Streams, true))))
    { NeedsFullRank = true };

    public static DetectorKind Mmse { get; } = new(
        "mmse",
        [
            .. ExchangeChoice.OfFilter(setup => new LinearDetector(setup.Streams, setup.InvertedSize, ILinearFilter.For(setup))),
            new(ExchangeChoice.Lsfd, setup => new LsfdExchange(setup, isMatched: false)),
        ])
    { TakesPrior = true };

    public override void Prepare(in ChannelFacts facts) => (_facts, _isDesigned) = (facts, false);

    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        if (!_isDesigned)
        {
            filter.Design(Gram, _facts, _unitPrior);
            _isDesigned = true;
        }

        filter.Precision.CopyTo(precision);
        filter.Apply(matched, weightedMean);
    }

    public override void Detect(ReadOnlySpan<ComplexLanes> matched, in Moments prior, in Information beliefs) =>
        _canceller.Detect(Gram, _facts, matched, prior, beliefs);
}
