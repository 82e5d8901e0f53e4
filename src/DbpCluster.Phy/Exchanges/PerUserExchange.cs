using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Each cluster detects on its own antennas and sends one belief a user: 3CK reals a vector.</summary>
internal sealed class PerUserExchange(DetectorSetup setup, Func<GramDetector> createDetector) : Exchange(setup)
{
    public override ClusterHalf CreateClusterHalf(Observation cluster) => new AtCluster(cluster, createDetector());

    public override FusionHalf CreateFusionHalf(FusionSite site) => new BeliefFusion(site, Users);

    protected override IEnumerable<Phase> ListPhases() => [Phase.Reduce(0, Beliefs.Fields(Users))];

    private sealed class AtCluster(Observation cluster, GramDetector detector) : ClusterHalf
    {
        private readonly Beliefs _beliefs = new(cluster.Layout, cluster.Users);
        private readonly LaneBuffer<ComplexLanes> _matched = new(cluster.Users);

        [MethodImpl(Lanes.Kernel)]
        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            for (var tile = 0; tile < cluster.Layout.Tiles; tile++)
            {
                detector.Observe(cluster, tile, _matched.Span);
                detector.Detect(_matched.Span, _beliefs.Precision.Reals(tile), _beliefs.WeightedMean.Complexes(tile));
            }

            return _beliefs.Arrays;
        }
    }
}
