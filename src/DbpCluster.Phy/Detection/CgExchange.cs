using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>Conjugate gradients on (G + N0·I)x = Hᴴy. Each product with G is a round: C(4TK + 2K + K/L) reals a vector.</summary>
/// <remarks>
/// Li et al., IEEE JETCAS 2017. The clusters send their terms of Hᴴy, and then of G·p for the search direction p. Fusion takes
/// α = |r|² / pᴴ(G + N0·I)p, x += α·p, r −= α·(G + N0·I)p, β = |new r|² / |r|² and p = r + β·p.
/// </remarks>
internal sealed class CgExchange(DetectorSetup setup) : ConsensusExchange(setup, setup.Iterations + 1)
{
    public static DetectorKind Kind { get; } =
        new("cg", [new(ExchangeChoice.Consensus, setup => new CgExchange(setup))], IterationOptions.Iterations.Is(5));

    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster(cluster);

    public override FusionSide CreateFusionSide(FusionSite site) => new AtFusion(site, this);

    private sealed class AtCluster(Observation cluster) : Member(cluster)
    {
        private readonly LaneBuffer<ComplexLanes> _image = new(cluster.Antennas);

        protected override void Begin() => Cluster.Match(Outgoing);

        protected override void Continue(LaneArray incoming)
        {
            for (var tile = 0; tile < Cluster.Layout.Tiles; tile++)
            {
                var channel = Cluster.Channel.Complexes(Cluster.Layout.GroupOf(tile));
                LaneMatrix.Times(channel, incoming.Complexes(tile), _image.Span);
                LaneMatrix.AdjointTimes(channel, _image.Span, Outgoing.Complexes(tile));
            }
        }
    }

    private sealed class AtFusion(FusionSite site, CgExchange exchange) : Centre(site, exchange)
    {
        private readonly LaneArray _residual = NewVector(site.Layout, exchange.Streams);

        [MethodImpl(Kernel)]
        protected override void Update(int round, int tile, RealLanes noise)
        {
            Span<ComplexLanes> estimate = Estimate.Complexes(tile), residual = _residual.Complexes(tile);
            Span<ComplexLanes> direction = Outgoing[0].Complexes(tile), product = Sum.Complexes(tile);
            if (round == 0)
            {
                estimate.Clear();
                product.CopyTo(residual);
                product.CopyTo(direction);
                return;
            }

            // Divided through by N0 where that is large, so that the curvature does not overflow at very low SNR.
            var scale = RealLanes.One / Max(noise, RealLanes.One);
            RealLanes before = default, curvature = default, after = default;
            for (var k = 0; k < estimate.Length; k++)
            {
                product[k] = product[k].Plus(direction[k], noise);
                before += residual[k].Energy;
                curvature += direction[k].Dot(product[k] * scale);
            }

            var alpha = Ratio(before, curvature) * scale;
            for (var k = 0; k < estimate.Length; k++)
            {
                estimate[k] = estimate[k].Plus(direction[k], alpha);
                residual[k] = residual[k].Plus(product[k], -alpha);
                after += residual[k].Energy;
            }

            var beta = Ratio(after, before);
            for (var k = 0; k < estimate.Length; k++)
            {
                direction[k] = residual[k].Plus(direction[k], beta);
            }
        }

        // Once it has converged, CG would divide 0 by 0.
        [MethodImpl(Inline)]
        private static RealLanes Ratio(RealLanes above, RealLanes below) =>
            (above / below) & Vector.AsVectorSingle(Vector.GreaterThan(below, Of(Tiny)));
    }
}
