using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// Clusters send what they receive through M beams, which fusion chooses from a sounding: like O-RAN's category B.
/// </summary>
/// <remarks>
/// Fusion takes the beams back to the antennas, and goes on as with samples. So its filters can span windows with other beams.
/// One sounding serves several slots, but each emulated frame is a new draw. So a frame's links carry one slot's share of the
/// sounding and the weights, and both ends generate the rest, which would have crossed in earlier slots.
/// </remarks>
internal sealed class BeamsExchange(DetectorSetup setup, Exchange central) : SamplesExchange(setup, central)
{
    // A share is whole blocks of bfp, so that it is rounded as the whole would be.
    private const int ShareUnit = 24;

    private bool IsShared => Split.SoundingPeriod > 1;

    public override IExchangeSide CreateClusterSide(Observation cluster) => new BeamsAtCluster(this, cluster);

    public override IExchangeSide CreateFusionSide(FusionSite site) => new BeamsAtFusion(this, site);

    protected override IEnumerable<Phase> ListPhases() =>
    [
        new(PhaseKind.Gather, 0, at => [ShareOf(SoundingOf(at))]) { IsAhead = true },
        new(PhaseKind.Scatter, 0, at => [ShareOf(WeightsOf(at))]) { IsAhead = true },
        new(PhaseKind.Gather, 1, at => Split.Received(Split.BeamsAt(at), at.Streams)),
    ];

    private Field WeightsOf(ClusterView cluster) => Beamformer.FieldOf(cluster.Antennas, Split.BeamsAt(cluster), Split.Sounding);

    private Field SoundingOf(ClusterView cluster) =>
        Field.Complex(1, cluster.Antennas * (Split.Sounding?.Samples ?? cluster.Streams))
            .OncePerBlock(Split.Sounding?.Blocks ?? 1);

    /// <summary>What crosses in each frame of a field that has one series.</summary>
    private Field ShareOf(Field whole)
    {
        if (!IsShared)
        {
            return whole;
        }

        var reals = whole.Columns * whole.CountIn(Split.Slot!.Vectors, Split.Slot.Blocks);
        var share = (int)Math.Ceiling(reals / Split.SoundingPeriod / ShareUnit) * ShareUnit;
        return Field.Real(1, Math.Min(share, reals)) with { PerFrame = true };
    }

    /// <summary>An array of one series, of which a link carries the first values.</summary>
    private sealed class Shared(BeamsExchange exchange, LaneLayout layout, LaneArray whole)
    {
        private readonly MessageArray[] _message = [MessageArray.Of(layout, exchange.ShareOf(whole.Field))];

        // A batch that only warms the code up may be smaller than a share.
        private readonly float[] _values = new float[Math.Max(whole.SeriesLength, exchange.ShareOf(whole.Field).Columns)];

        public LaneArray Whole => whole;

        /// <summary>A copy of the share, to send.</summary>
        public MessageArray[] Message()
        {
            whole.ReadSeries(0, _values.AsSpan(0, whole.SeriesLength));
            _message[0].WriteSeries(0, _values.AsSpan(0, _message[0].SeriesLength));
            return _message;
        }

        /// <summary>Puts a share that has come in its place.</summary>
        public void Take(MessageArray share)
        {
            whole.ReadSeries(0, _values.AsSpan(0, whole.SeriesLength));
            share.ReadSeries(0, _values.AsSpan(0, share.SeriesLength));
            whole.WriteSeries(0, _values.AsSpan(0, whole.SeriesLength));
        }
    }

    /// <summary>One end's sounding and beams of a cluster.</summary>
    private sealed class LinkEnd
    {
        public LinkEnd(BeamsExchange exchange, LaneLayout layout, ClusterView cluster)
        {
            Beams = new(layout, cluster.Antennas, exchange.Split.BeamsAt(cluster), exchange.Split.Sounding);
            Sounding = new(exchange, layout, new(layout, exchange.SoundingOf(cluster)));
            (Weights, Round) = (new(exchange, layout, Beams.Weights), exchange.Split.CreateRounding(layout));
        }

        public Beamformer Beams { get; }

        public Shared Sounding { get; }

        public Shared Weights { get; }

        public Action<LaneArray> Round { get; }
    }

    private sealed class BeamsAtCluster : AtCluster
    {
        private readonly BeamsExchange _exchange;
        private readonly Observation _cluster;
        private readonly LinkEnd _end;
        private readonly MessageArray[] _inBeams;

        public BeamsAtCluster(BeamsExchange exchange, Observation cluster)
            : base(exchange, cluster)
        {
            (_exchange, _cluster) = (exchange, cluster);
            _end = new(exchange, cluster.Layout, new(FirstAntenna: 0, cluster.Antennas, cluster.Streams));
            _inBeams = [.. exchange.Split.Received(_end.Beams.Count, cluster.Streams)
                .Select(one => MessageArray.Of(cluster.Layout, one))];
        }

        public override MessageArray[] Answer(int round)
        {
            if (round > 0)
            {
                _end.Beams.Map(Received, _inBeams, toBeams: true);
                return _inBeams;
            }

            if (_cluster.Input is { } input)
            {
                input.Sound(_end.Sounding.Whole);
            }
            else
            {
                _cluster.Channel.All.CopyTo(_end.Sounding.Whole.All);
            }

            return _end.Sounding.Message();
        }

        public override void Accept(Phase phase, int source, MessageArray[] message)
        {
            if (_exchange.IsShared)
            {
                _end.Round(_end.Sounding.Whole);
                _end.Beams.Choose(_end.Sounding.Whole);
                _end.Round(_end.Beams.Weights);
            }

            _end.Weights.Take(message[0]);
            _end.Beams.Orthonormalize();
        }
    }

    private sealed class BeamsAtFusion(BeamsExchange exchange, FusionSite site) : AtFusion(exchange, site)
    {
        private readonly LinkEnd[] _ends = [.. site.Topology.Edges.Select(edge => new LinkEnd(exchange, site.Layout, edge.View))];
        private readonly MessageArray[] _weights = new MessageArray[site.Topology.Edges.Count];

        // Room for what a cluster of so many antennas has sent, back at its antennas.
        private readonly Dictionary<int, MessageArray[]> _atAntennas =
            site.Topology.Edges.Select(edge => edge.View.Antennas).Distinct().ToDictionary(
                rows => rows,
                rows => exchange.Split.Received(rows, exchange.Streams)
                    .Select(one => MessageArray.Of(site.Layout, one)).ToArray());

        private readonly Topology _topology = site.Topology;

        protected override IReadOnlyList<Beamformer> Beams => field ??= Array.ConvertAll(_ends, end => end.Beams);

        private bool IsShared { get; } = exchange.IsShared;

        public override void Accept(Phase phase, int source, MessageArray[] message)
        {
            var end = _ends[source];
            if (phase.Round > 0)
            {
                var received = _atAntennas[_topology.Edges[source].View.Antennas];
                end.Beams.Map(message, received, toBeams: false);
                FrontEnd.Take(source, received);
                return;
            }

            if (IsShared)
            {
                FrontEnd.Sound(source, end.Sounding.Whole);
                end.Round(end.Sounding.Whole);
            }

            end.Sounding.Take(message[0]);
            end.Beams.Choose(end.Sounding.Whole);
            _weights[source] = end.Weights.Message()[0];
            end.Round(end.Beams.Weights);
            end.Beams.Orthonormalize();
        }

        public override MessageArray[] Answer(int round) => _weights;
    }
}
