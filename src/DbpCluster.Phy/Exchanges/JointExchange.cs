using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary><c>gram</c> after a round in which the clusters find the interferers together.</summary>
/// <remarks>
/// They add up their residuals' Gram matrices, and fusion answers with the <see cref="ResidualDirections"/>.
/// Each cluster then has its rows of the same interferers' channel G, which join H as further columns.
/// </remarks>
internal sealed class JointExchange(DetectorSetup setup, Func<GramDetector> createDetector) : Exchange(setup)
{
    private SampleWindows Windows => Setup.Split.Residuals!;

    private int Directions => Setup.Split.Directions;

    // The diagonal, and the entries below it. Unlike correlation coefficients, they add.
    private Field[] ResidualGram =>
        [Field.NonNegative(1, Windows.Samples).OncePerBlock(Windows.Blocks),
            Field.Pairs(Windows.Samples).OncePerBlock(Windows.Blocks)];

    private Field Answer => Field.Complex(1, Directions * Windows.Samples).OncePerBlock(Windows.Blocks);

    public override Field[] Kept(ClusterView cluster) =>
    [
        Observation.ChannelField(cluster.Antennas, Windows.Samples + (2 * (Streams + Directions))),
        .. ResidualGram.Select(one => one.OncePerBlock()),
    ];

    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster(this, cluster);

    public override FusionSide CreateFusionSide(FusionSite site) =>
        new AtFusion(this, site, new(createDetector(), Streams, Directions));

    protected override IEnumerable<Phase> ListPhases() =>
    [
        new(PhaseKind.Reduce, 0, _ => ResidualGram),
        new(PhaseKind.Broadcast, 0, _ => [Answer]),
        new(PhaseKind.PassOn, 1, _ => GramExchange.Message(Streams + Directions)),
    ];

    private sealed class AtCluster : ClusterSide
    {
        private readonly Observation _cluster, _widened;
        private readonly GramExchange.AtCluster _gram;
        private readonly LaneArray[] _message;
        private readonly LaneBuffer<ComplexLanes> _room;

        public AtCluster(JointExchange exchange, Observation cluster)
        {
            (_cluster, _room) = (cluster, new(exchange.Windows.Samples * exchange.Windows.Samples));
            _gram = new(_widened = new(cluster.Layout, cluster.Antennas, cluster.Streams + exchange.Directions));
            _message = Array.ConvertAll(exchange.ResidualGram, one => new LaneArray(cluster.Layout, one));
        }

        public override void Hear(int child, LaneArray[] message) => _gram.Hear(child, message);

        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            var interferers = round > 0 ? _cluster.Input!.Whiten(down[0]) : null;
            for (var group = 0; group < _cluster.Layout.Groups; group++)
            {
                if (interferers is null)
                {
                    WriteResidualGram(group);
                    continue;
                }

                for (int n = 0, users = _cluster.Streams, more = _widened.Streams - users; n < _cluster.Antennas; n++)
                {
                    var row = _widened.Channel.Complexes(group)[(n * _widened.Streams)..];
                    _cluster.Channel.Complexes(group).Slice(n * users, users).CopyTo(row);
                    interferers.Complexes(group).Slice(n * more, more).CopyTo(row[users..]);
                }
            }

            _cluster.Received.All.CopyTo(_widened.Received.All);
            return interferers is null ? _message : _gram.Work(round, down);
        }

        private void WriteResidualGram(int group)
        {
            var energies = _message[0].Reals(group);
            LaneMatrix.LowerGram(_cluster.Input!.Residuals.Complexes(group), energies.Length, _room.Span);
            for (var i = 0; i < energies.Length; i++)
            {
                energies[i] = _room.Span[(i * energies.Length) + i].Re;
                _room.Span.Slice(i * energies.Length, i).CopyTo(_message[1].Complexes(group)[(i * (i - 1) / 2)..]);
            }
        }
    }

    private sealed class AtFusion(JointExchange exchange, FusionSite site, InterferenceCanceller detector)
        : GramExchange.AtFusion(site, exchange.Setup, detector)
    {
        private readonly ResidualDirections _finder = new(site.Antennas, exchange.Windows.Samples, exchange.Directions);
        private readonly LaneArray[] _directions = [new(site.Layout, exchange.Answer)];

        public override void Accept(int round, int source, LaneArray[] message)
        {
            if (round > 0)
            {
                base.Accept(round, source, message);
                return;
            }

            for (int group = 0, size = message[0].Field.Repeats; group < Layout.Groups; group++)
            {
                for (var i = 0; i < size; i++)
                {
                    message[1].Complexes(group).Slice(i * (i - 1) / 2, i).CopyTo(_finder.Gram[(i * size)..]);
                    _finder.Gram[(i * size) + i].Re = message[0].Reals(group)[i];
                }

                LaneMatrix.Mirror(_finder.Gram, size);
                _finder.FromGram(_directions[0].Complexes(group));
            }
        }

        public override LaneArray[] Complete(int round) => round > 0 ? base.Complete(round) : _directions;
    }
}
