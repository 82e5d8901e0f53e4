using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>The centralized base station: clusters send H once a coherence block, and fusion sends each its samples x.</summary>
internal sealed class SamplesPrecoding(DetectorSetup setup, Criterion criterion) : DesignedPrecoding(setup, criterion)
{
    public override Transmitter CreateClusterSide(Observation cluster) => new AtCluster(cluster);

    public override AtFusion CreateFusionSide(FusionSite site) => new(this, site);

    protected override IEnumerable<Phase> ListPhases() =>
    [
        new(PhaseKind.Gather, 0, cluster => [Observation.ChannelField(cluster.Antennas, cluster.Streams)]),
        new(PhaseKind.Scatter, 0, cluster => [Field.Complex(cluster.Antennas)]),
    ];

    internal sealed class AtFusion(SamplesPrecoding exchange, FusionSite site) : CentralPrecoder(exchange, site)
    {
        private readonly int _streams = exchange.Streams;

        private readonly LaneArray[] _samples =
            [.. site.Topology.Edges.Select(edge => new LaneArray(site.Layout, Field.Complex(edge.View.Antennas)))];

        /// <summary>The whole array's H, as it has arrived.</summary>
        public LaneArray Channel { get; } = new(site.Layout, Observation.ChannelField(site.Antennas, exchange.Streams));

        /// <summary>HᴴH of that.</summary>
        public LaneArray Gram { get; } = new(site.Layout, Field.Complex(exchange.Streams, exchange.Streams).OncePerBlock());

        public override void Accept(Phase phase, int source, MessageArray[] message) =>
            ((LaneArray)message[0]).CopyInto(Channel, Site.FirstAntennas[source] * _streams);

        public override MessageArray[] Answer(int round)
        {
            var layout = Site.Layout;
            for (var group = 0; group < layout.Groups; group++)
            {
                var channel = Channel.Complexes(group);
                LaneMatrix.Gram(channel, _streams, Gram.Complexes(group));
                DesignAndWeigh(group, Gram.Complexes(group), Site.FactsOf(group));
                for (var cluster = 0; cluster < _samples.Length; cluster++)
                {
                    var rows = channel[(Site.FirstAntennas[cluster] * _streams)..];
                    for (var tile = group * layout.Depth; tile < (group + 1) * layout.Depth; tile++)
                    {
                        LinearPrecoder.Spread(rows, Weighted.Complexes(tile), _samples[cluster].Complexes(tile));
                    }
                }
            }

            return _samples;
        }
    }

    private sealed class AtCluster(Observation cluster) : Transmitter(cluster)
    {
        private readonly LaneArray[] _up = [cluster.Channel];

        public override MessageArray[] Answer(int round) => _up;

        public override void Accept(Phase phase, int source, MessageArray[] message) =>
            ((LaneArray)message[0]).All.CopyTo(Samples.All);
    }
}
