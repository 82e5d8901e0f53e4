using System.Runtime.CompilerServices;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Symmetric consensus ADMM, with two dual steps a round: C(4TK − 2K + K/L) reals per vector.</summary>
/// <remarks>
/// After Li et al., IEEE JETCAS 2017. A cluster has its own estimate z, a scaled dual variable λ and a penalty ρ, and x is
/// fusion's.
/// </remarks>
internal sealed class AdmmExchange(DetectorSetup setup) : ConsensusExchange(setup, setup.Iterations)
{
    public static readonly RealOption Penalty = new("penalty", 1e-6, 1e6, "ADMM's penalty, over the mean user energy.");

    private readonly float _penaltyPerUser = (float)(setup.Options.Get(Penalty) / setup.Streams);

    public static DetectorKind Kind { get; } = new(
        "admm", [new(ExchangeChoice.Consensus, setup => new AdmmExchange(setup))], IterationOptions.Iterations.Is(5),
        Penalty.Is(0.5));

    public override Field[] Kept(ClusterView cluster) =>
        [Field.Complex(cluster.Streams, cluster.Streams).OncePerBlock(), Field.Complex(cluster.Streams, 3)];

    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster(cluster, this);

    public override FusionSide CreateFusionSide(FusionSite site) => new AtFusion(site, this);

    // ρ: the penalty times the mean user energy. It is linear, so fusion gets the clusters' total from the summed energies.
    [MethodImpl(Kernel)]
    private RealLanes Weight(ReadOnlySpan<RealLanes> energies)
    {
        RealLanes total = default;
        foreach (var energy in energies)
        {
            total += energy;
        }

        return total * _penaltyPerUser;
    }

    private sealed class AtCluster(Observation cluster, AdmmExchange exchange) : Member(cluster)
    {
        private readonly HermitianInverse _inverter = new(cluster.Streams);
        private readonly LaneArray _inverse = new(cluster.Layout, Field.Complex(cluster.Streams, cluster.Streams).OncePerBlock());
        private readonly LaneArray _matched = NewVector(cluster.Layout, cluster.Streams);
        private readonly LaneArray _local = NewVector(cluster.Layout, cluster.Streams);
        private readonly LaneArray _dual = NewVector(cluster.Layout, cluster.Streams);
        private readonly LaneArray _nothing = NewVector(cluster.Layout, cluster.Streams);
        private readonly LaneBuffer<ComplexLanes> _gram = new(cluster.Streams * cluster.Streams);
        private readonly LaneBuffer<RealLanes> _diagonal = new(cluster.Streams);

        protected override void Begin()
        {
            for (var group = 0; group < Cluster.Layout.Groups; group++)
            {
                LaneMatrix.Gram(Cluster.Channel.Complexes(group), Cluster.Streams, _gram.Span);
                _diagonal.Span.Fill(Max(exchange.Weight(Energies.Reals(group)), Of(HermitianInverse.LeastEntry)));
                _inverter.Invert(_gram.Span, _diagonal.Span, _inverse.Complexes(group));
            }

            Cluster.Match(_matched);
            _local.All.Clear();
            _dual.All.Clear();
            Continue(_nothing);
        }

        /// <summary>
        /// The local update z = (G + ρI)⁻¹(Hᴴy + ρ(x − λ)), between two dual updates λ += z − x. It sends ρ(z + λ).
        /// </summary>
        [MethodImpl(Kernel)]
        protected override void Continue(LaneArray incoming)
        {
            for (var tile = 0; tile < Cluster.Layout.Tiles; tile++)
            {
                var group = Cluster.Layout.GroupOf(tile);
                var weight = exchange.Weight(Energies.Reals(group));
                Span<ComplexLanes> estimate = incoming.Complexes(tile), local = _local.Complexes(tile), dual = _dual.Complexes(tile);
                Span<ComplexLanes> matched = _matched.Complexes(tile), outgoing = Outgoing.Complexes(tile);
                for (var k = 0; k < estimate.Length; k++)
                {
                    dual[k] += local[k] - estimate[k];
                    outgoing[k] = matched[k].Plus(estimate[k] - dual[k], weight);
                }

                LaneMatrix.Times(_inverse.Complexes(group), outgoing, local);
                for (var k = 0; k < estimate.Length; k++)
                {
                    dual[k] += local[k] - estimate[k];
                    outgoing[k] = (local[k] + dual[k]) * weight;
                }
            }
        }
    }

    private sealed class AtFusion(FusionSite site, AdmmExchange exchange) : Centre(site, exchange)
    {
        /// <summary>The consensus update: x = Σ ρ(z + λ) / (Σ ρ + N0).</summary>
        [MethodImpl(Kernel)]
        protected override void Update(int round, int tile, RealLanes noise)
        {
            var share = RealLanes.One / (exchange.Weight(Energies.Reals(Layout.GroupOf(tile))) + noise);
            Span<ComplexLanes> estimate = Estimate.Complexes(tile), sum = Sum.Complexes(tile);
            for (var k = 0; k < estimate.Length; k++)
            {
                estimate[k] = sum[k] * share;
            }

            estimate.CopyTo(Outgoing[0].Complexes(tile));
        }
    }
}
