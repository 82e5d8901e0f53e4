using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>
/// Fully decentralized: each cluster gets the K labels, and precodes alone with its antennas' share of the power.
/// </summary>
internal sealed class SymbolsPrecoding(DetectorSetup setup, Criterion criterion) : PrecodingExchange(setup, criterion)
{
    private Field Labels => Field.Labels(Users, Setup.Prior.Constellation!.BitsPerSymbol);

    public override ClusterHalf CreateClusterHalf(Observation cluster) => new AtCluster(this, cluster);

    public override FusionHalf CreateFusionHalf(FusionSite site) => new AtFusion(this, site);

    protected override IEnumerable<Phase> ListPhases() => [Phase.Broadcast(0, [Labels]), SumOverAir];

    /// <summary>It tells the users its own term of HᵀW.</summary>
    private sealed class AtCluster(SymbolsPrecoding exchange, Observation cluster) : Transmitter(exchange, cluster)
    {
        private readonly LinearPrecoder _precoder = new(exchange.Criterion, cluster.Users);
        private readonly LaneArray _gains = new(cluster.Layout, exchange.Square);
        private readonly LaneBuffer<ComplexLanes> _gram = new(cluster.Users * cluster.Users);
        private readonly LaneBuffer<ComplexLanes> _symbols = new(cluster.Users);
        private readonly LaneBuffer<ComplexLanes> _weighted = new(cluster.Users);
        private readonly Vector2[] _points = exchange.Setup.Prior.Constellation!.SinglePoints;
        private LaneArray[]? _message;

        [MethodImpl(Lanes.Kernel)]
        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            var layout = Cluster.Layout;
            for (var group = 0; group < layout.Groups; group++)
            {
                var channel = Cluster.Channel.Complexes(group);
                var facts = new ChannelFacts(Cluster.Noise.Reals(group)[0], Cluster.Antennas);
                LaneMatrix.Gram(channel, Cluster.Users, _gram.Span);
                _precoder.Design(group, _gram.Span, facts, Downlink.PowerOf(Cluster.Antennas), _gains.Complexes(group), channel);
                for (var tile = group * layout.Depth; tile < (group + 1) * layout.Depth; tile++)
                {
                    Map(down[0].Reals(tile));
                    _precoder.Weigh(group, _symbols.Span, _weighted.Span);
                    LinearPrecoder.Spread(channel, _weighted.Span, Cluster.Received.Complexes(tile));
                }

                Radiate(group);
                if (CorrectGram(group, _gram.Span))
                {
                    _precoder.Gains(group, _gram.Span, _gains.Complexes(group));
                }
            }

            return _message ??= [Heard, _gains];
        }

        [MethodImpl(Lanes.Loop)]
        private void Map(ReadOnlySpan<RealLanes> labels)
        {
            var values = MemoryMarshal.Cast<RealLanes, float>(labels);
            var symbols = _symbols.Span;
            for (var user = 0; user < symbols.Length; user++)
            {
                for (var lane = 0; lane < Lanes.Count; lane++)
                {
                    symbols[user][lane] = _points[float.ConvertToIntegerNative<int>(values[(user * Lanes.Count) + lane])];
                }
            }
        }
    }

    private sealed class AtFusion(SymbolsPrecoding exchange, FusionSite site) : FusionHalf(site, exchange.Users)
    {
        private readonly LaneArray[] _labels = [new(site.Layout, exchange.Labels)];

        private Terminals Terminals => field ??= new(exchange.Downlink, Site, Result);

        public override void Accept(int round, int source, LaneArray[] message)
        {
            for (var group = 0; group < Layout.Groups && !exchange.Downlink.IsMuted; group++)
            {
                Terminals.Receive(group, message[0], message[1].Complexes(group));
            }
        }

        public override LaneArray[] Complete(int round)
        {
            if (round == 0)
            {
                exchange.Downlink.Label(Site.Place, Layout, _labels[0]);
            }

            return _labels;
        }
    }
}
