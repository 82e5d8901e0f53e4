using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>
/// Partially decentralized: clusters send HᴴH once per coherence block, and fusion sends all of them z. Each applies its own H.
/// </summary>
/// <remarks>That is the centralized precoder, for K²/L reals per vector up each link and 2K down.</remarks>
internal sealed class GramPrecoding(DetectorSetup setup, Criterion criterion) : DesignedPrecoding(setup, criterion)
{
    public override AtCluster CreateClusterSide(Observation cluster) => new(cluster);

    public override CentralPrecoder CreateFusionSide(FusionSite site) => new AtFusion(this, site);

    protected override IEnumerable<Phase> ListPhases() =>
    [
        new(PhaseKind.PassOn, 0, cluster => GramSum.Message(cluster.Streams)),
        new(PhaseKind.Broadcast, 0, cluster => [Field.Complex(cluster.Streams)]),
    ];

    internal sealed class AtCluster(Observation cluster) : Transmitter(cluster)
    {
        private readonly GramSender _sender = new(cluster);

        /// <summary>HᴴH of its own antennas.</summary>
        public LaneArray Gram { get; } = new(cluster.Layout, Field.Complex(cluster.Streams, cluster.Streams).OncePerBlock());

        public override MessageArray[] Answer(int round)
        {
            _sender.Fill(Gram);
            return _sender.Message;
        }

        public override void Accept(Phase phase, int source, MessageArray[] message)
        {
            if (phase.IsTowardsFusion)
            {
                _sender.Hear(source, (LaneArray[])message);
                return;
            }

            for (var tile = 0; tile < Cluster.Layout.Tiles; tile++)
            {
                var channel = Cluster.Channel.Complexes(Cluster.Layout.GroupOf(tile));
                LinearPrecoder.Spread(channel, ((LaneArray)message[0]).Complexes(tile), Samples.Complexes(tile));
            }
        }
    }

    private sealed class AtFusion(GramPrecoding exchange, FusionSite site) : CentralPrecoder(exchange, site)
    {
        private readonly GramIntake _intake = new(site, exchange.Setup);
        private LaneArray[]? _down;

        public override void Accept(Phase phase, int source, MessageArray[] message) =>
            _intake.Accept(source, (LaneArray[])message);

        public override MessageArray[] Answer(int round)
        {
            for (var group = 0; group < Site.Layout.Groups; group++)
            {
                DesignAndWeigh(group, _intake.Gram.Complexes(group), _intake.FactsOf(group));
            }

            return _down ??= [Weighted];
        }
    }
}
