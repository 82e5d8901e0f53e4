using DbpCluster.Phy.Detection;

namespace DbpCluster.Phy.Link;

/// <summary>The fused beliefs of a whole frame in information form, gathered batch by batch.</summary>
internal sealed class FrameBeliefs(int vectors, int users)
{
    /// <summary>1/γ, as [vector][user]. Zero is an erasure.</summary>
    public float[] Precision { get; } = new float[vectors * users];

    /// <summary>z/γ, as [vector][user][re, im].</summary>
    public float[] WeightedMean { get; } = new float[2 * vectors * users];

    public void Store(int firstVector, Beliefs batch)
    {
        batch.Precision.Read(Precision.AsSpan(firstVector * users));
        batch.WeightedMean.Read(WeightedMean.AsSpan(2 * firstVector * users));
    }
}
