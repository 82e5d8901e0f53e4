using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Phy.Air;

/// <summary>The air of a <see cref="PilotedPrecoding"/>.</summary>
/// <remarks>
/// A cluster sends Hᵀx, x, the H that it holds, and the true H if that differs. Fusion's node then precodes the pilots by
/// itself, so they never mix with the interconnect's bytes.
/// </remarks>
internal sealed class PilotAir(PilotedPrecoding exchange, bool knowsChannel) : AirStage
{
    public override Phase Phase => new(PhaseKind.Gather, exchange.Sequence.Rounds, Fields);

    public override IExchangeSide CreateClusterSide(
        ITransmitter transmitter, LaneArray trueChannel, Action<int, LaneArray> radiate)
    {
        var cluster = transmitter.Cluster;
        LaneArray[] message = [new(cluster.Layout, Field.Complex(cluster.Streams)), transmitter.Samples, cluster.Channel];
        return new AtCluster(cluster.Layout, knowsChannel ? message : [.. message, trueChannel], radiate);
    }

    public override IFusionSide CreateFusionSide(IPrecoderAtFusion source, FusionSite site, UserTerminals users) =>
        new PilotsToUsers(exchange, source.Symbols!, site, users);

    private Field[] Fields(ClusterView cluster) =>
    [
        Field.Complex(cluster.Streams), Field.Complex(cluster.Antennas),
        .. Enumerable.Repeat(Observation.ChannelField(cluster.Antennas, cluster.Streams), knowsChannel ? 1 : 2),
    ];

    private sealed class AtCluster(LaneLayout layout, LaneArray[] message, Action<int, LaneArray> radiate) : IExchangeSide
    {
        public void Accept(Phase phase, int source, MessageArray[] from) => throw new NotSupportedException();

        public MessageArray[] Answer(int round)
        {
            for (var group = 0; group < layout.Groups; group++)
            {
                radiate(group, message[0]);
            }

            return message;
        }
    }
}
