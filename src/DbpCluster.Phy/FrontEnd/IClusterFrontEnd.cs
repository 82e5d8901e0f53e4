using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>Stage 3: turns what a cluster has received into its detector's H and y. It estimates H, and then whitens.</summary>
/// <remarks>
/// Every cluster ends with white noise of the same variance, so any detector works unchanged. The <see cref="Reception"/> is
/// changed in place, and then is the detector's <see cref="Observation"/>.
/// </remarks>
internal interface IClusterFrontEnd
{
    /// <summary>Estimates H, at the scale of the air. That is all that a precoder needs.</summary>
    void Estimate(in BlockGroup group);

    /// <summary>Whitens that estimate and y. With a joint covariance it leaves the interferers in, and scales G alike.</summary>
    void Whiten(in BlockGroup group);
}
