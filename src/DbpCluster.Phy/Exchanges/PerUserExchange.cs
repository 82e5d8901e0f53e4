using System.Runtime.CompilerServices;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Each cluster detects on its own antennas and sends one belief per user: 3CK reals per vector.</summary>
internal sealed class PerUserExchange(DetectorSetup setup, Func<DetectorSetup, GramDetector> createDetector) : Exchange(setup)
{
    public override ClusterSide CreateClusterSide(Observation cluster) =>
        new AtCluster(cluster, createDetector(Setup with { ClusterAntennas = cluster.Antennas }));

    public override FusionSide CreateFusionSide(FusionSite site) => new BeliefFusion(site, Streams);

    protected override IEnumerable<Phase> ListPhases() => [new(PhaseKind.Reduce, 0, Beliefs.FieldsAt)];

    private sealed class AtCluster(Observation cluster, GramDetector detector) : ClusterSide
    {
        private readonly Beliefs _beliefs = new(cluster.Layout, cluster.Streams);
        private readonly LaneBuffer<ComplexLanes> _matched = new(detector.Rows);

        [MethodImpl(Lanes.Kernel)]
        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            for (var tile = 0; tile < cluster.Layout.Tiles; tile++)
            {
                detector.Observe(cluster, tile, _matched.Span);
                detector.Detect(_matched.Span, _beliefs.Precision.Reals(tile), _beliefs.WeightedMean.Complexes(tile));
            }

            _beliefs.Keep(cluster.Served);
            return _beliefs.Arrays;
        }
    }
}
