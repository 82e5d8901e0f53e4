using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Phy.Air;

/// <summary>The downlink's air. After precoding, the emulator sums the clusters' signals at each user.</summary>
/// <remarks>
/// Each cluster's node sends its term of Hᵀx, and enough of its true H for the users to know their gains. Fusion's node stands in
/// for the users. These messages follow the links, but are no part of the interconnect: they are exact, are never slowed, and
/// are counted apart.
/// </remarks>
internal sealed class AirStage
{
    private readonly PrecodingExchange _exchange;

    // Whether the precoder was designed for the true H. Only `samples` sends H itself, so only there can a format round it.
    private readonly bool _isChannelExact;

    public AirStage(PrecodingExchange exchange, bool knowsChannel)
    {
        var isGathered = exchange is SamplesPrecoding;
        (_exchange, _isChannelExact) = (exchange, knowsChannel && (!isGathered || exchange.Setup.QuantizationError == 0));
        Field[] Fields(ClusterView cluster) =>
            !isGathered ? [Field.Complex(cluster.Streams), Field.Complex(cluster.Streams, cluster.Streams).OncePerBlock()]
            : _isChannelExact ? [Field.Complex(cluster.Streams)]
            : [Field.Complex(cluster.Streams), Observation.ChannelField(cluster.Antennas, cluster.Streams)];
        Sequence = new([new(isGathered ? PhaseKind.Gather : PhaseKind.Reduce, exchange.Sequence.Rounds, Fields)]);
    }

    /// <summary>Its one phase.</summary>
    public PhaseSequence Sequence { get; }

    /// <param name="transmitter">The cluster's side of the exchange, once it has precoded.</param>
    /// <param name="trueChannel">Its true H.</param>
    /// <param name="radiate">Takes a group's number and fills in that group's Hᵀx.</param>
    public IExchangeSide CreateClusterSide(Transmitter transmitter, LaneArray trueChannel, Action<int, LaneArray> radiate) =>
        new AirFromCluster(transmitter, _isChannelExact ? null : trueChannel, radiate);

    /// <param name="source">Fusion's side of the exchange, once it has precoded.</param>
    /// <param name="site">Fusion's.</param>
    /// <param name="users">Those who listen.</param>
    public IFusionSide CreateFusionSide(IPrecoderAtFusion source, FusionSite site, UserTerminals users) =>
        new AirToUsers(_exchange, source, site, users, _isChannelExact);
}
