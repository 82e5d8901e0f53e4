using System.Numerics;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Link;

/// <summary>Scales each block's H and y so that its noise has the point's one N0.</summary>
/// <remarks>
/// An estimate's error grows with its user's power, so blocks of unlike powers have unlike noise. A front end does this too,
/// as a part of whitening.
/// </remarks>
/// <param name="before">The steps that have made H and y.</param>
internal sealed class NoiseLevelling(ILinkStep[] before) : ILinkStep
{
    public float NoiseVariance => 0;

    public void Apply(in LinkBatch batch, Observation cluster)
    {
        // A downlink's H must stay at the scale of the air.
        if (batch.Symbols is not null)
        {
            var own = batch.PerLane(block => before.Sum(step => step.NoiseAt(block)));
            var gain = Vector.SquareRoot(cluster.Noise.Reals(batch.Group)[0] / own);
            LaneMatrix.Scale(cluster.Channel.Complexes(batch.Group), gain);
            LaneMatrix.Scale(cluster.Received.Complexes(batch.Group * cluster.Layout.Depth, cluster.Layout.Depth), gain);
        }
    }
}
