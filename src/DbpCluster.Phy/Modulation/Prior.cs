using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy;

/// <summary>What a symbol may be.</summary>
internal sealed class Prior(Func<bool, Denoiser> createDenoiser)
{
    /// <summary>The unit-variance Gaussian sources of the paper's state evolution.</summary>
    public static Prior Gaussian { get; } = new(_ => new GaussianDenoiser());

    /// <summary>Null for Gaussian sources.</summary>
    public Constellation? Constellation { get; private init; }

    public static Prior For(Constellation constellation) => new(isPrecise => constellation.Modulation switch
    {
        Modulation.Qpsk => new QpskDenoiser(),
        Modulation.Qam16 => new Qam16Denoiser(),
        _ => isPrecise ? new EachLevelDenoiser(constellation) : new SquareQamDenoiser(constellation),
    })
    { Constellation = constellation };

    /// <param name="isPrecise">Whether the last digits of a dense constellation's variance matter more than speed.</param>
    public Denoiser CreateDenoiser(bool isPrecise = false) => createDenoiser(isPrecise);

    /// <summary>Equation (17) of Zhang et al. 2022.</summary>
    private sealed class GaussianDenoiser : Denoiser
    {
        [MethodImpl(Lanes.Loop)]
        public override void ExtrinsicMoments(Span<VariableNode> nodes, in Information own)
        {
            ref var precision = ref Lanes.First(own.Precision, nodes.Length);
            ref var weightedMean = ref Lanes.First(own.WeightedMean, nodes.Length);
            foreach (ref var node in nodes)
            {
                var variance = node.Variance = RealLanes.One / (RealLanes.One + PrecisionWithout(node, precision));
                node.Mean = WeightedMeanWithout(node, weightedMean) * variance;
                precision = ref Lanes.Next(ref precision);
                weightedMean = ref Lanes.Next(ref weightedMean);
            }
        }
    }
}
