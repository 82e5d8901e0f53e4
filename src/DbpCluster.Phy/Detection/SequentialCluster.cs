using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>A cluster's side whose detector takes other clusters' beliefs: fusion's totals, or its children's.</summary>
/// <remarks>
/// With its children's as side information, it sends the total of those and its own. That is the exchange sequential, after
/// Amiri, Navarro Manchón and de Carvalho, arXiv:2103.06592.
/// </remarks>
internal abstract class SequentialCluster(Observation cluster) : ClusterSide
{
    private Beliefs? _side;
    private Beliefs? _copy;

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

    /// <summary>Adds the children's beliefs, if there are any, to a tile of the cluster's own.</summary>
    protected void AddSide(int tile, Information own)
    {
        if (Side is { } side)
        {
            own.Add(Information.Of(side, tile));
        }
    }

    /// <summary>Fusion's totals. Of a stream that the cluster does not serve, its own belief is all that it knows.</summary>
    protected LaneArray[] Totals(LaneArray[] down, Beliefs own)
    {
        if (cluster.Served is not { } served)
        {
            return down;
        }

        Copy(down).Keep(served, own);
        return _copy!.Arrays;
    }

    /// <summary>The message up, without the cluster's own beliefs about streams that it does not serve.</summary>
    /// <remarks>Before the last round those are still needed, so they are taken out of a copy.</remarks>
    protected LaneArray[] OnlyServed(Beliefs own, bool isLastRound)
    {
        var sent = isLastRound || cluster.Served is null ? own : Copy(own.Arrays);
        sent.Keep(cluster.Served, _side);
        return sent.Arrays;
    }

    private Beliefs Copy(LaneArray[] beliefs)
    {
        _copy ??= new(cluster.Layout, cluster.Streams);
        beliefs[0].All.CopyTo(_copy.Precision.All);
        beliefs[1].All.CopyTo(_copy.WeightedMean.All);
        return _copy;
    }
}
