using System.Runtime.CompilerServices;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Each cluster detects on its own antennas and sends one belief per user: 3CK reals per vector.</summary>
/// <param name="setup">The detector's setup.</param>
/// <param name="createDetector">Makes a cluster's detector.</param>
/// <param name="isEqualized">Whether a precision holds for its whole block, and so crosses once: CK(2 + 1/L) reals.</param>
internal sealed class PerUserExchange(
    DetectorSetup setup, Func<DetectorSetup, GramDetector> createDetector, bool isEqualized = false)
    : Exchange(setup)
{
    public override bool IsByPrb => isEqualized && Setup.Split.Slot is not null;

    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster(
        cluster, createDetector(Setup with { ClusterAntennas = cluster.Antennas }), FieldsOf(cluster.Streams));

    public override FusionSide CreateFusionSide(FusionSite site) => new BeliefFusion(site, Streams);

    protected override IEnumerable<Phase> ListPhases() => [new(PhaseKind.Reduce, 0, cluster => FieldsOf(cluster.Streams))];

    private Field[] FieldsOf(int streams) =>
        isEqualized ? [Field.NonNegative(streams).OncePerBlock(), Field.Complex(streams)] : Beliefs.Fields(streams);

    private sealed class AtCluster(Observation cluster, GramDetector detector, Field[] fields) : ClusterSide
    {
        private readonly LaneArray[] _beliefs = Array.ConvertAll(fields, one => new LaneArray(cluster.Layout, one));
        private readonly LaneBuffer<ComplexLanes> _matched = new(detector.Rows);

        [MethodImpl(Lanes.Kernel)]
        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            var (precision, weightedMean) = (_beliefs[0], _beliefs[1]);
            for (var tile = 0; tile < cluster.Layout.Tiles; tile++)
            {
                var row = precision.Field.PerBlock ? cluster.Layout.GroupOf(tile) : tile;
                detector.Observe(cluster, tile, _matched.Span);
                detector.Detect(_matched.Span, cluster.Feedback, tile, new(precision.Reals(row), weightedMean.Complexes(tile)));
            }

            if (cluster.Served is { } served)
            {
                precision.Keep(served);
                weightedMean.Keep(served);
            }

            return _beliefs;
        }
    }
}
