using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// Runs a detector on a Gram matrix of [H G], where G's columns are interferers with Gaussian symbols of power 1.
/// </summary>
/// <remarks>
/// With A = GᴴG + N0·I, the detector gets HᴴH − HᴴG·A⁻¹·GᴴH and Hᴴy − HᴴG·A⁻¹·Gᴴy. By Woodbury's identity, those are what it
/// would get if the whole array had whitened with N0·I + G·Gᴴ.
/// </remarks>
internal sealed class InterferenceCanceller(GramDetector detector, int users, int interferers) : GramDetector(users + interferers)
{
    private readonly CovarianceWhitener _whitener = new(interferers);

    // GᴴH and Gᴴy behind L⁻¹, where L·Lᴴ = A.
    private readonly LaneBuffer<ComplexLanes> _cross = new(interferers * users), _heard = new(interferers);
    private readonly LaneBuffer<ComplexLanes> _matched = new(users);

    [MethodImpl(Kernel)]
    public override void Prepare(in ChannelFacts facts)
    {
        for (var j = 0; j < interferers; j++)
        {
            var row = Gram.Slice((users + j) * Streams, Streams);
            row[..users].CopyTo(_cross.Span[(j * users)..]);
            row[users..].CopyTo(_whitener.Covariance[(j * interferers)..]);
            _whitener.Noise[j] = Max(facts.Noise, Energy(users + j) * facts.GramError);
        }

        _whitener.Factor(variance: RealLanes.One);
        _whitener.Apply(_cross.Span);
        var reduced = detector.Gram;
        LaneMatrix.Gram(_cross.Span, users, reduced);
        RealLanes before = default, after = default;
        for (var k = 0; k < users; k++)
        {
            for (var i = 0; i < users; i++)
            {
                reduced[(k * users) + i] = Gram[(k * Streams) + i] - reduced[(k * users) + i];
            }

            ref var energy = ref reduced[(k * users) + k].Re;
            energy = Max(energy, Energy(k) * HermitianInverse.LeastLoading);
            (before, after) = (before + Energy(k), after + energy);
        }

        // The rounding on the links was relative to the larger matrix.
        detector.Prepare(facts with { GramError = facts.GramError * before / Max(after, Of(Tiny)) });
    }

    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean) =>
        detector.Detect(WithoutInterferers(matched), precision, weightedMean);

    public override void Detect(ReadOnlySpan<ComplexLanes> matched, in Moments prior, in Information beliefs) =>
        detector.Detect(WithoutInterferers(matched), prior, beliefs);

    [MethodImpl(Kernel)]
    private Span<ComplexLanes> WithoutInterferers(ReadOnlySpan<ComplexLanes> matched)
    {
        var own = _matched.Span;
        matched[users..].CopyTo(_heard.Span);
        _whitener.Apply(_heard.Span);
        LaneMatrix.AdjointTimes(_cross.Span, _heard.Span, own);
        for (var k = 0; k < users; k++)
        {
            own[k] = matched[k] - own[k];
        }

        return own;
    }
}
