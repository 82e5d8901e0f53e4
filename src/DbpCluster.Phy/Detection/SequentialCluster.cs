using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>
/// A cluster's side whose detector can take its children's beliefs as side information: the exchange sequential.
/// </summary>
/// <remarks>
/// It then sends the total of those beliefs and its own. Amiri, Navarro Manchón and de Carvalho, arXiv:2103.06592.
/// </remarks>
internal abstract class SequentialCluster(Observation cluster) : ClusterSide
{
    private Beliefs? _side;

    /// <summary>The sum of the children's beliefs. Null in a leaf, and in every other exchange.</summary>
    protected LaneArray[]? Side => _side?.Arrays;

    public override void Hear(int child, LaneArray[] message)
    {
        _side ??= new Beliefs(cluster.Layout, cluster.Streams);
        if (child == 0)
        {
            _side.Clear();
        }

        _side.Fuse(message);

        // One belief that diverged would otherwise spoil every user's in all clusters above.
        _side.DiscardUnusable();
    }
}
