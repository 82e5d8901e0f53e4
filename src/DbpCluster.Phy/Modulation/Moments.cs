using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy;

/// <summary>Symbols' posterior variances and means. Spans are [user] or [sum node][user].</summary>
internal readonly ref struct Moments(Span<RealLanes> variance, Span<ComplexLanes> mean)
{
    /// <summary>No prior is surer than this, so that a detector can divide by its variance.</summary>
    public const float LeastVariance = 1e-4f;

    public Span<RealLanes> Variance { get; } = variance;

    public Span<ComplexLanes> Mean { get; } = mean;

    public static Moments Of(LaneArray[] pair, int tile) => new(pair[0].Reals(tile), pair[1].Complexes(tile));

    [MethodImpl(Lanes.Inline)]
    public Moments Row(int node, int users) => Slice(node * users, users);

    [MethodImpl(Lanes.Inline)]
    public Moments Slice(int first, int count) => new(Variance.Slice(first, count), Mean.Slice(first, count));

    /// <summary>What is known of a symbol before any observation: mean 0 and variance 1.</summary>
    public void ResetToPrior()
    {
        Variance.Fill(RealLanes.One);
        Mean.Clear();
    }
}
