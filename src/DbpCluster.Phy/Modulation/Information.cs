using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy;

/// <summary>
/// Gaussian beliefs CN(z, γ) in information form, in which independent ones add. Spans are [user] or [sum node][user].
/// </summary>
internal readonly ref struct Information(Span<RealLanes> precision, Span<ComplexLanes> weightedMean)
{
    /// <summary>1/γ.</summary>
    public Span<RealLanes> Precision { get; } = precision;

    /// <summary>z/γ.</summary>
    public Span<ComplexLanes> WeightedMean { get; } = weightedMean;

    public static Information Of(LaneArray[] pair, int tile) => new(pair[0].Reals(tile), pair[1].Complexes(tile));

    [MethodImpl(Lanes.Inline)]
    public Information Row(int node, int users) => Slice(node * users, users);

    [MethodImpl(Lanes.Inline)]
    public Information Slice(int first, int count) => new(Precision.Slice(first, count), WeightedMean.Slice(first, count));

    public void Clear()
    {
        Precision.Clear();
        WeightedMean.Clear();
    }

    public void CopyTo(Information other)
    {
        Precision.CopyTo(other.Precision);
        WeightedMean.CopyTo(other.WeightedMean);
    }

    /// <summary>Takes in independent beliefs.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Add(Information other)
    {
        for (var k = 0; k < Precision.Length; k++)
        {
            Precision[k] += other.Precision[k];
            WeightedMean[k] += other.WeightedMean[k];
        }
    }
}
