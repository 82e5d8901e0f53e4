using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>
/// Fully decentralized: each cluster gets the K labels, and precodes alone with its antennas' share of the power.
/// </summary>
internal sealed class SymbolsPrecoding(DetectorSetup setup, Criterion criterion) : DesignedPrecoding(setup, criterion)
{
    public override AtCluster CreateClusterSide(Observation cluster) => new(this, cluster);

    public override IPrecoderAtFusion CreateFusionSide(FusionSite site) => new AtFusion([new(site.Layout, LabelsOf(Streams))]);

    protected override IEnumerable<Phase> ListPhases() => [new(PhaseKind.Broadcast, 0, cluster => [LabelsOf(cluster.Streams)])];

    internal sealed class AtCluster(SymbolsPrecoding exchange, Observation cluster) : Transmitter(cluster)
    {
        private readonly LaneBuffer<ComplexLanes> _gram = new(cluster.Streams * cluster.Streams);
        private readonly LaneBuffer<ComplexLanes> _symbols = new(cluster.Streams);
        private readonly LaneBuffer<ComplexLanes> _weighted = new(cluster.Streams);

        public LinearPrecoder Precoder { get; } = exchange.CreatePrecoder(cluster.Layout.Groups);

        /// <summary>Its term of HᵀW, for the H that it holds.</summary>
        public LaneArray Gains { get; } = new(cluster.Layout, Field.Complex(cluster.Streams, cluster.Streams).OncePerBlock());

        [MethodImpl(Lanes.Kernel)]
        public override void Accept(Phase phase, int source, MessageArray[] message)
        {
            var layout = Cluster.Layout;
            for (var group = 0; group < layout.Groups; group++)
            {
                var channel = Cluster.Channel.Complexes(group);
                var facts = new ChannelFacts(Cluster.Noise.Reals(group)[0], Cluster.Antennas);
                LaneMatrix.Gram(channel, Cluster.Streams, _gram.Span);
                Precoder.Design(group, _gram.Span, facts, exchange.PowerOf(Cluster.Antennas), Gains.Complexes(group), channel);
                for (var tile = group * layout.Depth; tile < (group + 1) * layout.Depth; tile++)
                {
                    exchange.Setup.Prior.Constellation!.Map(((LaneArray)message[0]).Reals(tile), _symbols.Span);
                    Precoder.Weigh(group, _symbols.Span, _weighted.Span);
                    LinearPrecoder.Spread(channel, _weighted.Span, Samples.Complexes(tile));
                }
            }
        }
    }

    private sealed class AtFusion(LaneArray[] labels) : IPrecoderAtFusion
    {
        public LaneArray Labels => labels[0];

        public void Accept(Phase phase, int source, MessageArray[] message) => throw new NotSupportedException();

        public MessageArray[] Answer(int round) => labels;
    }
}
