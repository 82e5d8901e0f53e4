using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>Regularized zero forcing: L-MMSE with (G + loading·N0·I)⁻¹.</summary>
internal sealed class RzfDetector(DetectorSetup setup) : GramDetector(setup.Users)
{
    private static readonly RealOption Loading = new("loading", 0.01, 100, "The diagonal loading, over N0.");
    private readonly LinearFilter _filter = new(setup.Users);
    private readonly RealLanes[] _prior = [.. Enumerable.Repeat(Lanes.Of((float)setup.Options.Get(Loading)), setup.Users)];

    public static DetectorKind Kind { get; } = new("rzf", ExchangeChoice.OnGram(setup => new RzfDetector(setup)), Loading.Is(1));

    public override void Prepare(in ChannelFacts facts) => _filter.Design(Gram, facts, _prior, zeroForcing: false);

    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        _filter.Precision.CopyTo(precision);
        _filter.Apply(matched, weightedMean);
    }
}
