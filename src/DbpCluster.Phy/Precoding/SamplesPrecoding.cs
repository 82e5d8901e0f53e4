using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>The centralized base station: clusters send H once a coherence block, and fusion sends each its samples x.</summary>
internal sealed class SamplesPrecoding(DetectorSetup setup, Criterion criterion) : PrecodingExchange(setup, criterion)
{
    /// <summary>
    /// Whether fusion's H is exact. Otherwise the true one crosses the air, since only fusion knows how its own was rounded.
    /// </summary>
    private bool HoldsTrueChannel => Setup is { QuantizationError: 0, Downlink.Sounding.HasPilots: false };

    public override ClusterHalf CreateClusterHalf(Observation cluster) => new AtCluster(this, cluster);

    public override FusionHalf CreateFusionHalf(FusionSite site) => new AtFusion(Setup, Criterion, site, HoldsTrueChannel);

    protected override IEnumerable<Phase> ListPhases() =>
    [
        Phase.Gather(0, antennas => [Observation.ChannelField(antennas, Users)]),
        Phase.Scatter(0, antennas => Field.Complex(antennas)),
        Phase.Gather(1, OverAir) with { IsAir = true },
    ];

    private Field[] OverAir(int antennas) =>
        HoldsTrueChannel ? [Field.Complex(Users)] : [Field.Complex(Users), Observation.ChannelField(antennas, Users)];

    private sealed class AtCluster(SamplesPrecoding exchange, Observation cluster) : Transmitter(exchange, cluster)
    {
        private readonly LaneArray[] _up = [cluster.Channel];
        private LaneArray[]? _overAir;

        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            if (round == 0)
            {
                return _up;
            }

            down[0].All.CopyTo(Cluster.Received.All);
            for (var group = 0; group < Cluster.Layout.Groups; group++)
            {
                Radiate(group);
            }

            return _overAir ??= exchange.HoldsTrueChannel ? [Heard] : [Heard, Cluster.TrueChannel];
        }
    }

    private sealed class AtFusion(DetectorSetup setup, Criterion criterion, FusionSite site, bool holdsTruth)
        : CentralPrecoder(setup, criterion, site)
    {
        private readonly LaneArray _held = new(site.Layout, Observation.ChannelField(site.Antennas, setup.Users));
        private readonly LaneArray? _truth =
            holdsTruth ? null : new(site.Layout, Observation.ChannelField(site.Antennas, setup.Users));
        private readonly LaneArray _heard = new(site.Layout, Field.Complex(setup.Users));
        private readonly LaneArray[] _samples =
            [.. site.Topology.Edges.Select(edge => new LaneArray(site.Layout, Field.Complex(edge.Antennas)))];
        private readonly LaneArray _gram = new(site.Layout, Field.Complex(setup.Users, setup.Users).OncePerBlock());
        private readonly LaneBuffer<ComplexLanes> _column = new(site.Antennas);

        public override void Accept(int round, int source, LaneArray[] message)
        {
            if ((round == 0 ? _held : _truth) is { } channel)
            {
                message[^1].CopyInto(channel, Site.FirstAntennas[source] * Setup.Users);
            }

            if (round > 0)
            {
                _heard.Add(message[0], isFirst: source == 0);
            }
        }

        protected override LaneArray[] Precode()
        {
            for (var group = 0; group < Layout.Groups; group++)
            {
                var channel = _held.Complexes(group);
                LaneMatrix.Gram(channel, Setup.Users, _gram.Complexes(group));
                Weigh(group, _gram.Complexes(group), Site.FactsOf(group));
                for (var cluster = 0; cluster < _samples.Length; cluster++)
                {
                    var rows = channel[(Site.FirstAntennas[cluster] * Setup.Users)..];
                    for (var tile = group * Layout.Depth; tile < (group + 1) * Layout.Depth; tile++)
                    {
                        LinearPrecoder.Spread(rows, Weighted.Complexes(tile), _samples[cluster].Complexes(tile));
                    }
                }
            }

            return _samples;
        }

        // The rounding of x is white, with each antenna's mean power behind it.
        protected override ReadOnlySpan<ComplexLanes> Listen(int group, out LaneArray heard)
        {
            heard = _heard;
            if (_truth is not null)
            {
                CrossGram(_truth.Complexes(group), _held.Complexes(group), _column.Span, _gram.Complexes(group));
                LaneMatrix.ColumnEnergies(_truth.Complexes(group), Terminals.Rounding);
                foreach (ref var power in Terminals.Rounding)
                {
                    power *= RoundingShare * Power / Site.Antennas;
                }
            }

            return _gram.Complexes(group);
        }
    }
}
