using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Coordinate descent on the L-MMSE problem (Li, Castañeda, Jeon, Cavallaro and Studer, ISCAS 2019).</summary>
/// <remarks>Written on the Gram matrix, which gives the same iterates and is reused over a coherence block.</remarks>
internal sealed class CdDetector(DetectorSetup setup) : GramDetector(setup.Streams)
{
    private readonly LargeSystemBelief _belief = new(setup.Streams);
    private readonly LaneBuffer<RealLanes> _energy = new(setup.Streams);
    private readonly LaneBuffer<ComplexLanes> _estimate = new(setup.Streams);
    private RealLanes _noise;

    public static DetectorKind Kind { get; } = new(
        "cd", ExchangeChoice.Local(setup => new PerUserExchange(setup, own => new CdDetector(own))),
        IterationOptions.Iterations.Is(5));

    public override void Prepare(in ChannelFacts facts)
    {
        _noise = facts.Noise;
        for (var k = 0; k < Streams; k++)
        {
            _energy.Span[k] = Energy(k);
        }

        _belief.Prepare(_energy.Span, facts);
    }

    /// <summary>The coordinate update, user after user: xₖ = (rₖ − Σⱼ Gₖⱼ·xⱼ) / (Gₖₖ + N0), over the other users j.</summary>
    [MethodImpl(Kernel)]
    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        Span<ComplexLanes> estimate = _estimate.Span, gram = Gram;
        var energy = _energy.Span;
        estimate.Clear();
        for (var sweep = 0; sweep < setup.Iterations; sweep++)
        {
            for (var k = 0; k < estimate.Length; k++)
            {
                estimate[k] = default;
                var others = LaneMatrix.Dot(estimate, gram[(k * Streams)..]);
                estimate[k] = (matched[k] - others) * (RealLanes.One / (energy[k] + _noise));
            }
        }

        _belief.Apply(estimate, precision, weightedMean);
    }
}
