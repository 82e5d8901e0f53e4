using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Symmetric consensus ADMM, with two dual steps a round: C(4TK − 2K + K/L) reals a vector.</summary>
internal sealed class AdmmExchange(DetectorSetup setup) : ConsensusExchange(setup)
{
    public override int Rounds => Setup.Iterations;

    public override Field[] Kept(int antennas) => [Field.Complex(Users, Users).OncePerBlock(), Field.Complex(Users, 3)];

    public override IClusterHalf CreateClusterHalf(Observation cluster) => new ClusterHalf(cluster, this);

    public override FusionHalf CreateFusionHalf(FusionSite site) => new Fusion(site, this);

    // The penalty times the mean user energy. It is linear, so fusion gets the clusters' total from the summed energies.
    [MethodImpl(Kernel)]
    private RealLanes Weight(ReadOnlySpan<RealLanes> energies)
    {
        RealLanes total = default;
        foreach (var energy in energies)
        {
            total += energy;
        }

        return total * (float)(Setup.Options.Penalty.GetValueOrDefault() / Users);
    }

    private sealed class ClusterHalf(Observation cluster, AdmmExchange exchange) : Member(cluster)
    {
        private readonly HermitianInverse _inverter = new(cluster.Users);
        private readonly LaneArray _inverse = new(cluster.Layout, exchange.Kept(cluster.Antennas)[0]);
        private readonly LaneArray _matched = NewVector(cluster.Layout, cluster.Users);
        private readonly LaneArray _local = NewVector(cluster.Layout, cluster.Users);
        private readonly LaneArray _dual = NewVector(cluster.Layout, cluster.Users);
        private readonly LaneArray _nothing = NewVector(cluster.Layout, cluster.Users);
        private readonly LaneBuffer<ComplexLanes> _gram = new(cluster.Users * cluster.Users);
        private readonly LaneBuffer<RealLanes> _diagonal = new(cluster.Users);

        protected override void Begin()
        {
            for (var group = 0; group < Cluster.Layout.Groups; group++)
            {
                LaneMatrix.Gram(Cluster.Channel.Complexes(group), Cluster.Users, _gram.Span);
                _diagonal.Span.Fill(Max(exchange.Weight(Energies.Reals(group)), Of(HermitianInverse.LeastEntry)));
                _inverter.Invert(_gram.Span, _diagonal.Span, _inverse.Complexes(group));
            }

            Cluster.Match(_matched);
            _local.All.Clear();
            _dual.All.Clear();
            Continue(_nothing);
        }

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

    private sealed class Fusion(FusionSite site, AdmmExchange exchange) : Centre(site, exchange)
    {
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
