using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>Zero forcing, or unbiased L-MMSE (Jeon, Li, Cavallaro and Studer, IEEE TSP 2019).</summary>
/// <remarks>With G = HᴴH and r = Hᴴy, the estimate is (G + N0·I)⁻¹r, or G⁻¹r. <see cref="LinearFilter"/> has the steps.</remarks>
internal sealed class LinearDetector(int users, bool zeroForcing) : GramDetector(users)
{
    private readonly LinearFilter _filter = new(users);
    private readonly RealLanes[] _unitPrior = [.. Enumerable.Repeat(RealLanes.One, users)];

    public static DetectorKind ZeroForcing { get; } =
        new("zf", ExchangeChoice.OnGram(setup => new LinearDetector(setup.Streams, zeroForcing: true))) { NeedsFullRank = true };

    public static DetectorKind Mmse { get; } =
        new("mmse", ExchangeChoice.OnGram(setup => new LinearDetector(setup.Streams, zeroForcing: false)));

    public override void Prepare(in ChannelFacts facts) => _filter.Design(Gram, facts, _unitPrior, zeroForcing);

    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        _filter.Precision.CopyTo(precision);
        _filter.Apply(matched, weightedMean);
    }
}
