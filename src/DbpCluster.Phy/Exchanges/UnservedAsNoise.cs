using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// Makes noise of the streams that a cluster does not serve: it whitens them away, and zeroes their columns of H.
/// </summary>
/// <remarks>That is for exchanges whose messages have no room for a belief's variance, such as a Gram matrix.</remarks>
internal sealed class UnservedAsNoise(Observation cluster)
{
    private readonly LaneBuffer<RealLanes> _isUnserved = new(cluster.Streams);
    private CovarianceWhitener? _whitener;

    /// <summary>Changes the cluster's H and y in place. The noise keeps the variance N0.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Apply()
    {
        if (cluster.Served is not { } served)
        {
            return;
        }

        var whitener = _whitener ??= new(cluster.Antennas);
        for (var stream = 0; stream < cluster.Streams; stream++)
        {
            _isUnserved.Span[stream] = served.Mask[stream] ? default : RealLanes.One;
        }

        for (var tile = 0; tile < cluster.Layout.Tiles; tile++)
        {
            if (cluster.Layout.StartsGroup(tile))
            {
                var group = cluster.Layout.GroupOf(tile);
                var noise = cluster.Noise.Reals(group)[0];
                whitener.FactorColumns(cluster.Channel.Complexes(group), _isUnserved.Span, noise, variance: noise);
                whitener.Apply(cluster.Channel.Complexes(group));
            }

            whitener.Apply(cluster.Received.Complexes(tile));
        }

        cluster.Channel.Keep(served);
    }
}
