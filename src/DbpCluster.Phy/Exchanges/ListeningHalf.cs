using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// A cluster's half whose detector can take its children's beliefs as side information: the exchange sequential.
/// </summary>
/// <remarks>
/// It then sends the total of those beliefs and its own. Amiri, Navarro Manchón and de Carvalho, arXiv:2103.06592.
/// </remarks>
internal abstract class ListeningHalf(Observation cluster) : ClusterHalf
{
    private Beliefs? _side;

    /// <summary>The sum of the children's beliefs. Null in a leaf, and in every other exchange.</summary>
    protected LaneArray[]? Side => _side?.Arrays;

    public override void Hear(int child, LaneArray[] message)
    {
        _side ??= new Beliefs(cluster.Layout, cluster.Users);
        if (child == 0)
        {
            _side.Clear();
        }

        _side.Fuse(message);

        // One belief that diverged would otherwise spoil every user's in all clusters above.
        _side.DiscardUnusable();
    }
}
