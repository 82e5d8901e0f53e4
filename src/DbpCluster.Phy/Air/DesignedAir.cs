using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Phy.Air;

/// <summary>The air of a <see cref="DesignedPrecoding"/>. The users' gains follow from its design.</summary>
internal sealed class DesignedAir(PrecodingExchange exchange, bool knowsChannel) : AirStage
{
    public override Phase Phase => new(IsGathered ? PhaseKind.Gather : PhaseKind.Reduce, exchange.Sequence.Rounds, Fields);

    private bool IsGathered => exchange is SamplesPrecoding;

    // Whether the precoder was designed for the true H. Only `samples` sends H itself, so only there can a format round it.
    private bool IsChannelExact => knowsChannel && (!IsGathered || exchange.Setup.QuantizationError == 0);

    public override IExchangeSide CreateClusterSide(
        ITransmitter transmitter, LaneArray trueChannel, Action<int, LaneArray> radiate) =>
        new AirFromCluster(transmitter, IsChannelExact ? null : trueChannel, radiate);

    public override IFusionSide CreateFusionSide(IPrecoderAtFusion source, FusionSite site, UserTerminals users) =>
        new AirToUsers(exchange, source, site, users, IsChannelExact);

    private Field[] Fields(ClusterView cluster) =>
        !IsGathered ? [Field.Complex(cluster.Streams), Field.Complex(cluster.Streams, cluster.Streams).OncePerBlock()]
        : IsChannelExact ? [Field.Complex(cluster.Streams)]
        : [Field.Complex(cluster.Streams), Observation.ChannelField(cluster.Antennas, cluster.Streams)];
}
