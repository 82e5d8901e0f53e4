using System.Numerics;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// Clusters send Hᴴy, and HᴴH once a coherence block. Fusion adds them and detects: C(2K + K²/L) reals a vector.
/// </summary>
internal sealed class GramExchange(DetectorSetup setup, Func<GramDetector> createDetector) : Exchange(setup)
{
    public override ClusterHalf CreateClusterHalf(Observation cluster) =>
        new AtCluster(cluster, [.. GramSum.Message(Users).Select(field => new LaneArray(cluster.Layout, field))]);

    public override FusionHalf CreateFusionHalf(FusionSite site) => new AtFusion(site, Setup, createDetector());

    protected override IEnumerable<Phase> ListPhases() => [Phase.PassOn(0, GramSum.Message(Users))];

    private sealed class AtCluster(Observation cluster, LaneArray[] message) : ClusterHalf
    {
        private readonly LaneBuffer<ComplexLanes> _gram = new(cluster.Users * cluster.Users);
        private readonly LaneBuffer<RealLanes> _scales = new(cluster.Users);
        private GramSum? _children;

        public override void Hear(int child, LaneArray[] heard) =>
            (_children ??= new GramSum(cluster.Layout, cluster.Users)).Add(child, heard);

        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            cluster.Match(message[0]);
            for (var group = 0; group < cluster.Layout.Groups; group++)
            {
                LaneMatrix.Gram(cluster.Channel.Complexes(group), cluster.Users, _gram.Span);
                if (_children is not null)
                {
                    Lanes.Add(_children.Gram.Reals(group), MemoryMarshal.Cast<ComplexLanes, RealLanes>(_gram.Span));
                }

                GramSum.Split(_gram.Span, message[1].Reals(group), message[2].Complexes(group), _scales.Span);
            }

            if (_children is not null)
            {
                message[0].Add(_children.Matched);
            }

            return message;
        }
    }

    private sealed class AtFusion(FusionSite site, DetectorSetup setup, GramDetector detector) : FusionHalf(site, setup.Users)
    {
        private readonly GramSum _sum = new(site.Layout, setup.Users);
        private readonly LaneBuffer<RealLanes> _roundedEnergy = new(site.Layout.Groups);
        private readonly float[] _weights = RoundingWeights(site);

        public override void Accept(int round, int source, LaneArray[] message)
        {
            if (source == 0)
            {
                _roundedEnergy.Span.Clear();
            }

            _sum.Add(source, message);
            for (var group = 0; group < Layout.Groups; group++)
            {
                _roundedEnergy.Span[group] += _sum.CorrelationEnergy.Span[group] * _weights[source];
            }
        }

        public override LaneArray[] Complete(int round)
        {
            for (var tile = 0; tile < Layout.Tiles; tile++)
            {
                if (Layout.StartsGroup(tile))
                {
                    // A random Hermitian matrix's eigenvalues reach twice its Frobenius norm over √K.
                    var group = Layout.GroupOf(tile);
                    var error =
                        Vector.SquareRoot(_roundedEnergy.Span[group] * (2f / setup.Users)) * (2 * setup.QuantizationError);
                    _sum.Gram.Complexes(group).CopyTo(detector.Gram);
                    detector.Prepare(Site.FactsOf(group) with { GramError = error });
                }

                detector.Detect(_sum.Matched.Complexes(tile), Result.Precision.Reals(tile), Result.WeightedMean.Complexes(tile));
            }

            return [];
        }

        /// <summary>
        /// How much of the whole matrix was rounded on the way from each child, for a unit of its message's energy.
        /// </summary>
        /// <remarks>
        /// A link that carries a share s of the antennas adds s² times its message's energy. Fusion sees only its children's
        /// messages, and takes the energy further down to be inversely proportional to s, as it is for independent antennas.
        /// </remarks>
        private static float[] RoundingWeights(FusionSite site)
        {
            var carried = site.Topology.SumsBelow(edge => edge.Antennas);
            var rounded = site.Topology.SumsBelow(edge => carried[edge.Cluster]);
            return Array.ConvertAll(
                site.Topology.Below(Topology.Fusion),
                child => (float)carried[child.Cluster] / site.Antennas * ((float)rounded[child.Cluster] / site.Antennas));
        }
    }
}
