using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>
/// Partially decentralized: clusters send HᴴH once a coherence block, and fusion sends all of them z. Each applies its own H.
/// </summary>
/// <remarks>That is the centralized precoder, for K²/L reals a vector up each link and 2K down.</remarks>
internal sealed class GramPrecoding(DetectorSetup setup, Criterion criterion) : PrecodingExchange(setup, criterion)
{
    public override ClusterHalf CreateClusterHalf(Observation cluster) => new AtCluster(this, cluster);

    public override FusionHalf CreateFusionHalf(FusionSite site) => new AtFusion(Setup, Criterion, site);

    protected override IEnumerable<Phase> ListPhases() =>
        [Phase.PassOn(0, GramSum.Message(Users)), Phase.Broadcast(0, [Field.Complex(Users)]), SumOverAir];

    /// <summary>It tells the users its own term of HᴴĤ.</summary>
    private sealed class AtCluster(GramPrecoding exchange, Observation cluster) : Transmitter(exchange, cluster)
    {
        private readonly GramSender _sender = new(cluster);
        private readonly LaneArray _gram = new(cluster.Layout, exchange.Square);
        private LaneArray[]? _overAir;

        public override void Hear(int child, LaneArray[] message) => _sender.Hear(child, message);

        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            if (round == 0)
            {
                _sender.Fill(_gram);
                return _sender.Message;
            }

            var layout = Cluster.Layout;
            for (var group = 0; group < layout.Groups; group++)
            {
                for (var tile = group * layout.Depth; tile < (group + 1) * layout.Depth; tile++)
                {
                    LinearPrecoder.Spread(
                        Cluster.Channel.Complexes(group), down[0].Complexes(tile), Cluster.Received.Complexes(tile));
                }

                Radiate(group);
                CorrectGram(group, _gram.Complexes(group));
            }

            return _overAir ??= [Heard, _gram];
        }
    }

    private sealed class AtFusion(DetectorSetup setup, Criterion criterion, FusionSite site)
        : CentralPrecoder(setup, criterion, site)
    {
        private readonly GramIntake _intake = new(site, setup);
        private readonly LaneBuffer<RealLanes> _errors = new(setup.Users);
        private LaneArray[] _overAir = [];
        private LaneArray[]? _down;

        public override void Accept(int round, int source, LaneArray[] message)
        {
            if (round == 0)
            {
                _intake.Accept(source, message);
            }
            else
            {
                _overAir = message;
            }
        }

        protected override LaneArray[] Precode()
        {
            for (var group = 0; group < Layout.Groups; group++)
            {
                Weigh(group, _intake.Gram.Complexes(group), _intake.FactsOf(group));
            }

            return _down ??= [Weighted];
        }

        // The rounding of z's entry j reaches user k through (HᴴĤ)ₖⱼ.
        [MethodImpl(Lanes.Kernel)]
        protected override ReadOnlySpan<ComplexLanes> Listen(int group, out LaneArray heard)
        {
            heard = _overAir[0];
            var crossGram = _overAir[1].Complexes(group);
            Span<RealLanes> errors = _errors.Span, rounding = Terminals.Rounding;
            LaneMatrix.ColumnEnergies(Precoder.MatrixOf(group), errors);
            for (var k = 0; k < rounding.Length; k++)
            {
                RealLanes power = default;
                for (var j = 0; j < errors.Length; j++)
                {
                    power += crossGram[(k * errors.Length) + j].Energy * errors[j];
                }

                rounding[k] = power * RoundingShare;
            }

            return crossGram;
        }
    }
}
