using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy;

/// <summary>What a symbol may be. Turns Gaussian beliefs into posterior means and variances: equations (9), (10), (17).</summary>
internal abstract class Prior
{
    /// <summary>The unit-variance Gaussian sources of the paper's state evolution.</summary>
    public static Prior Gaussian { get; } = new GaussianPrior();

    public static Prior For(Constellation constellation) => constellation.Modulation switch
    {
        Modulation.Qpsk => new QpskPrior(),
        Modulation.Qam16 => new Qam16Prior(),
        _ => new SquareQamPrior(constellation),
    };

    /// <summary>The moments given each belief. The results may overwrite the beliefs.</summary>
    public abstract void PosteriorMoments(
        ReadOnlySpan<RealLanes> precision, ReadOnlySpan<ComplexLanes> weightedMean, Span<ComplexLanes> mean, Span<RealLanes> variance);

    private sealed class GaussianPrior : Prior
    {
        public override void PosteriorMoments(
            ReadOnlySpan<RealLanes> precision, ReadOnlySpan<ComplexLanes> weightedMean, Span<ComplexLanes> mean, Span<RealLanes> variance)
        {
            for (var i = 0; i < precision.Length; i++)
            {
                variance[i] = RealLanes.One / (RealLanes.One + precision[i]);
                mean[i] = weightedMean[i] * variance[i];
            }
        }
    }
}
