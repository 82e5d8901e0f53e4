using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Maximum-ratio combining: the matched filter, with the other users' interference in its variance.</summary>
/// <remarks>Jeon, Li, Cavallaro and Studer, IEEE TSP 2019. With G = HᴴH and r = Hᴴy, zₖ = rₖ/Gₖₖ.</remarks>
internal sealed class MrcDetector(int users) : GramDetector(users)
{
    private readonly LaneBuffer<RealLanes> _weights = new(users);

    public static DetectorKind Kind { get; } = new(
        "mrc",
        [
            .. ExchangeChoice.OfFilter(setup => new MrcDetector(setup.Streams)),
            new(ExchangeChoice.Lsfd, setup => new LsfdExchange(setup, isMatched: true)),
        ])
    { SeparatesUsers = false };

    /// <summary>The variance: γₖ = (N0·Gₖₖ + Σⱼ |Gₖⱼ|²) / Gₖₖ², over the other users j.</summary>
    [MethodImpl(Kernel)]
    public override void Prepare(in ChannelFacts facts)
    {
        var weights = _weights.Span;
        for (var k = 0; k < Streams; k++)
        {
            var row = Gram.Slice(k * Streams, Streams);
            var interferencePlusNoise = facts.Noise * Energy(k);
            for (var j = 0; j < row.Length; j++)
            {
                interferencePlusNoise += j == k ? default : row[j].Energy;
            }

            weights[k] = Energy(k) / Max(interferencePlusNoise, Of(Tiny));
        }
    }

    [MethodImpl(Kernel)]
    public override void Detect(ReadOnlySpan<ComplexLanes> matched, Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
    {
        var weights = _weights.Span;
        for (var k = 0; k < weights.Length; k++)
        {
            precision[k] = weights[k] * Energy(k);
            weightedMean[k] = matched[k] * weights[k];
        }
    }
}
