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
    public static readonly RealOption Penalty = new(
        "penalty", 1e-6, 1e6, "ADMM's penalty, over the mean user energy. In a cell-free network, over each user's own.");

    private readonly float _penaltyPerUser = (float)(setup.Options.Get(Penalty) / setup.Streams);

    public static DetectorKind Kind { get; } = new(
        "admm", [new(ExchangeChoice.Consensus, setup => new AdmmExchange(setup))], IterationOptions.Iterations.Is(5),
        Penalty.Is(0.5));

    public override Field[] Kept(ClusterView cluster) =>
        [Field.Complex(cluster.Streams, cluster.Streams).OncePerBlock(), Field.Complex(cluster.Streams, 3)];

    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster(cluster, this);

    public override FusionSide CreateFusionSide(FusionSite site) => new AtFusion(site, this);

    /// <summary>Each user's ρ: the penalty times the mean user energy, or in a network, times the user's own.</summary>
    /// <remarks>Either is linear, so fusion gets the clusters' total from the summed energies.</remarks>
    [MethodImpl(Kernel)]
    private void Weigh(ReadOnlySpan<RealLanes> energies, bool isNetwork, Span<RealLanes> weights)
    {
        RealLanes total = default;
        foreach (var energy in energies)
        {
            total += energy;
        }

        for (var k = 0; k < weights.Length; k++)
        {
            weights[k] = (isNetwork ? energies[k] * Streams : total) * _penaltyPerUser;
        }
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
        private readonly LaneArray _weights = NewEnergies(cluster.Layout, cluster.Streams);

        protected override void Begin()
        {
            for (var group = 0; group < Cluster.Layout.Groups; group++)
            {
                LaneMatrix.Gram(Cluster.Channel.Complexes(group), Cluster.Streams, _gram.Span);
                exchange.Weigh(Energies.Reals(group), Cluster.Serving is not null, _weights.Reals(group));
                for (var k = 0; k < Cluster.Streams; k++)
                {
                    _diagonal.Span[k] = Max(_weights.Reals(group)[k], Of(HermitianInverse.LeastEntry));
                }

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
                var weights = _weights.Reals(group);
                Span<ComplexLanes> estimate = incoming.Complexes(tile), local = _local.Complexes(tile), dual = _dual.Complexes(tile);
                Span<ComplexLanes> matched = _matched.Complexes(tile), outgoing = Outgoing.Complexes(tile);
                for (var k = 0; k < estimate.Length; k++)
                {
                    dual[k] += local[k] - estimate[k];
                    outgoing[k] = matched[k].Plus(estimate[k] - dual[k], weights[k]);
                }

                LaneMatrix.Times(_inverse.Complexes(group), outgoing, local);
                for (var k = 0; k < estimate.Length; k++)
                {
                    dual[k] += local[k] - estimate[k];
                    outgoing[k] = (local[k] + dual[k]) * weights[k];
                }
            }
        }
    }

    private sealed class AtFusion(FusionSite site, AdmmExchange exchange) : Centre(site, exchange)
    {
        private readonly LaneBuffer<RealLanes> _weights = new(exchange.Streams);

        /// <summary>The consensus update: x = Σ ρ(z + λ) / (Σ ρ + N0).</summary>
        [MethodImpl(Kernel)]
        protected override void Update(int round, int tile, RealLanes noise)
        {
            if (Layout.StartsGroup(tile))
            {
                exchange.Weigh(Energies.Reals(Layout.GroupOf(tile)), Site.Serving is not null, _weights.Span);
            }

            Span<ComplexLanes> estimate = Estimate.Complexes(tile), sum = Sum.Complexes(tile);
            for (var k = 0; k < estimate.Length; k++)
            {
                estimate[k] = sum[k] * (RealLanes.One / (_weights.Span[k] + noise));
            }

            estimate.CopyTo(Outgoing[0].Complexes(tile));
        }
    }
}
