using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>
/// Large-scale fading decoding: each cluster combines its own antennas, and the outputs are added with weights that hold for the
/// whole drop. 2 reals per served user and vector.
/// </summary>
/// <remarks>
/// Level 3 of Björnson and Sanguinetti 2020. A cluster applies its weights itself, so a relay can add. It gets them in the
/// <see cref="LsfdPreamble"/>.
/// </remarks>
/// <param name="setup">The detector's setup.</param>
/// <param name="isMatched">Whether the clusters combine by MRC, rather than by L-MMSE.</param>
internal sealed class LsfdExchange(DetectorSetup setup, bool isMatched) : Exchange(setup)
{
    public override Exchange Preamble { get; } = new LsfdPreamble(setup, isMatched);

    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster(cluster, isMatched);

    public override FusionSide CreateFusionSide(FusionSite site) => new AtFusion(site, Streams);

    protected override IEnumerable<Phase> ListPhases() => [new(PhaseKind.Reduce, 0, cluster => [Field.Complex(cluster.Streams)])];

    /// <summary>Its output for a user is hᴴQ⁻¹y, where Q is the covariance of y. For MRC it is hᴴy.</summary>
    private sealed class AtCluster(Observation cluster, bool isMatched) : ClusterSide
    {
        private readonly CovarianceWhitener _whitener = new(cluster.Antennas);
        private readonly LaneBuffer<ComplexLanes> _filtered = new(cluster.Antennas);
        private readonly LaneArray[] _outputs = [new(cluster.Layout, Field.Complex(cluster.Streams))];
        private readonly RealLanes[] _unitPowers = [.. Enumerable.Repeat(RealLanes.One, cluster.Streams)];

        [MethodImpl(Lanes.Kernel)]
        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            var (layout, served) = (cluster.Layout, cluster.Serving!.Of(cluster.Cluster).Members);
            var weights = cluster.Frames.Use<Vector2[]>(cluster.Cluster, cluster.Place.Frame, layout.Vectors);
            _outputs[0].All.Clear();
            for (var tile = 0; tile < layout.Tiles; tile++)
            {
                Span<ComplexLanes> channel = cluster.Channel.Complexes(layout.GroupOf(tile)), filtered = _filtered.Span;
                cluster.Received.Complexes(tile).CopyTo(filtered);
                if (!isMatched)
                {
                    if (layout.StartsGroup(tile))
                    {
                        var noise = cluster.Noise.Reals(layout.GroupOf(tile))[0];
                        _whitener.FactorColumns(channel, _unitPowers, noise, RealLanes.One);
                    }

                    _whitener.Apply(filtered);
                    _whitener.ApplyAdjoint(filtered);
                }

                var outputs = _outputs[0].Complexes(tile);
                for (var i = 0; i < served.Length; i++)
                {
                    ComplexLanes output = default;
                    for (var n = 0; n < filtered.Length; n++)
                    {
                        output = output.PlusConjugate(channel[(n * outputs.Length) + served[i]], filtered[n]);
                    }

                    outputs[served[i]] = default(ComplexLanes).Plus(output, new ComplexLanes(weights[i]));
                }
            }

            return _outputs;
        }
    }

    private sealed class AtFusion(FusionSite site, int users) : FusionSide(site, users)
    {
        public override void Accept(int round, int source, LaneArray[] message) => message[0].All.CopyTo(Result.WeightedMean.All);

        public override LaneArray[] Complete(int round)
        {
            var precisions = Site.Frames.Use<RealLanes[]>(Topology.Fusion, Site.Place.Frame, Layout.Vectors);
            for (var tile = 0; tile < Layout.Tiles; tile++)
            {
                precisions.CopyTo(Result.Precision.Reals(tile));
            }

            return [];
        }
    }
}
