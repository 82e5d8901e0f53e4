using System.Runtime.CompilerServices;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Precoding;

/// <summary>Zero forcing by consensus ADMM: the clusters agree on the share of s that each delivers.</summary>
/// <remarks>
/// Li et al., IEEE JETCAS 2017, Algorithm 3, with ε = 0 and γ = 1. Then all clusters have the same dual variable λ, so fusion
/// sends only that. The first iteration needs the labels alone, and each further one 2K reals per vector each way.
/// </remarks>
/// <param name="setup">The precoder's setup.</param>
/// <param name="isOfPilots">Whether s holds pilots, which have no labels.</param>
internal sealed class AdmmPrecoding(DetectorSetup setup, bool isOfPilots = false) : PilotedPrecoding(setup)
{
    private static readonly RealOption Penalty = new("penalty", 1e-6, 1e6, "ADMM's ρ, for channel entries of unit power.");

    public static DetectorKind Kind { get; } = new(
        "admm", [new(ExchangeChoice.Consensus, setup => new AdmmPrecoding(setup))], IterationOptions.Iterations.Is(5),
        Penalty.Is(1));

    public override bool IsLinear => true;

    private Field DataField => isOfPilots ? Field.Complex(Streams) : LabelsOf(Streams);

    public override Field[] Kept(ClusterView cluster) =>
        [Field.Complex(cluster.Streams, cluster.Streams).OncePerBlock(), Field.Complex(cluster.Streams)];

    public override ITransmitter CreateClusterSide(Observation cluster) => new AtCluster(this, cluster);

    public override IPrecoderAtFusion CreateFusionSide(FusionSite site) => new AtFusion(this, site);

    public override InProcessExchange CreatePilotRun(LaneLayout pilots, FusionSite site) =>
        new(new AdmmPrecoding(Setup, isOfPilots: true), pilots, site.Topology);

    protected override IEnumerable<Phase> ListPhases()
    {
        static Field[] OneVector(ClusterView cluster) => [Field.Complex(cluster.Streams)];
        return Enumerable.Range(1, Setup.Iterations - 1)
            .SelectMany(
                round => new Phase[] { new(PhaseKind.Reduce, round, OneVector), new(PhaseKind.Broadcast, round, OneVector) })
            .Prepend(new(PhaseKind.Broadcast, 0, _ => [DataField]));
    }

    private sealed class AtCluster(AdmmPrecoding exchange, Observation cluster) : Transmitter(cluster)
    {
        private readonly RealLanes _ridge = Lanes.Of((float)(1 / exchange.Setup.Options.Get(Penalty)));
        private readonly HermitianInverse _inverter = new(cluster.Streams);
        private readonly LaneArray _inverse = new(cluster.Layout, Field.Complex(cluster.Streams, cluster.Streams).OncePerBlock());
        private readonly LaneArray _ridges = new(cluster.Layout, Field.NonNegative(cluster.Streams).OncePerBlock());
        private readonly LaneArray[] _up = [new(cluster.Layout, Field.Complex(cluster.Streams))];
        private readonly LaneBuffer<ComplexLanes> _gram = new(cluster.Streams * cluster.Streams);
        private readonly LaneBuffer<ComplexLanes> _target = new(cluster.Streams);
        private readonly LaneBuffer<ComplexLanes> _weighted = new(cluster.Streams);

        public override MessageArray[] Answer(int round) => _up;

        /// <summary>The local update x = H*(HᵀH* + I/ρ)⁻¹(z + λ), where z = w + λ. Then the new w is Hᵀx − λ.</summary>
        [MethodImpl(Lanes.Kernel)]
        public override void Accept(Phase phase, int source, MessageArray[] message)
        {
            var (layout, down) = (Cluster.Layout, (LaneArray)message[0]);
            Span<ComplexLanes> target = _target.Span, weighted = _weighted.Span;
            for (var tile = 0; tile < layout.Tiles; tile++)
            {
                var group = layout.GroupOf(tile);
                var share = _up[0].Complexes(tile);
                if (phase.Round == 0)
                {
                    Begin(tile, down, share);
                }
                else
                {
                    LaneMatrix.AddScaled(down.Complexes(tile), RealLanes.One, share);
                }

                for (var k = 0; k < target.Length; k++)
                {
                    target[k] = (phase.Round == 0 ? share[k] : share[k] + down.Complexes(tile)[k]).Conjugate;
                }

                // Hᵀx needs no product with H: it is the target less the ridge's part.
                LaneMatrix.Times(_inverse.Complexes(group), target, weighted);
                for (var k = 0; k < target.Length; k++)
                {
                    share[k] -= weighted[k].Conjugate * _ridges.Reals(group)[k];
                }

                if (phase.Round == exchange.Setup.Iterations - 1)
                {
                    LinearPrecoder.Spread(Cluster.Channel.Complexes(group), weighted, Samples.Complexes(tile));
                }
            }
        }

        /// <summary>Makes a block's inverse, and the first z = max(K/N, 1/C)·s.</summary>
        [MethodImpl(Lanes.Kernel)]
        private void Begin(int tile, LaneArray data, Span<ComplexLanes> share)
        {
            var (group, streams, links) = (Cluster.Layout.GroupOf(tile), Cluster.Streams, Cluster.Topology!.Edges);
            if (Cluster.Layout.StartsGroup(tile))
            {
                LaneMatrix.Gram(Cluster.Channel.Complexes(group), streams, _gram.Span);
                for (var k = 0; k < streams; k++)
                {
                    _ridges.Reals(group)[k] = Lanes.Max(_ridge, _gram.Span[(k * streams) + k].Re * HermitianInverse.LeastLoading);
                }

                _inverter.Invert(_gram.Span, _ridges.Reals(group), _inverse.Complexes(group));
            }

            if (data.Field.IsComplex)
            {
                data.Complexes(tile).CopyTo(share);
            }
            else
            {
                exchange.Setup.Prior.Constellation!.Map(data.Reals(tile), share);
            }

            LaneMatrix.Scale(share, Lanes.Of(Math.Max((float)streams / exchange.Setup.ArrayAntennas, 1f / links.Count)));
        }
    }

    private sealed class AtFusion(AdmmPrecoding exchange, FusionSite site) : IPrecoderAtFusion
    {
        private readonly LaneArray[] _dual = [new(site.Layout, Field.Complex(exchange.Streams))];

        public LaneArray Symbols { get; } = new(site.Layout, Field.Complex(exchange.Streams));

        public LaneArray? Labels { get; } = exchange.DataField.IsComplex ? null : new(site.Layout, exchange.DataField);

        /// <summary>The consensus update: λ = (s − Σ w) / C.</summary>
        [MethodImpl(Lanes.Kernel)]
        public void Accept(Phase phase, int source, MessageArray[] message)
        {
            Span<RealLanes> symbols = Symbols.All, sum = ((LaneArray)message[0]).All, dual = _dual[0].All;
            var share = Lanes.Of(1f / site.Topology.Edges.Count);
            for (var i = 0; i < dual.Length; i++)
            {
                dual[i] = (symbols[i] - sum[i]) * share;
            }
        }

        public MessageArray[] Answer(int round) => round == 0 ? new[] { Labels ?? Symbols } : _dual;
    }
}
