using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>Expectation propagation in each cluster, which sends one belief a user: 3CK reals a vector in one round.</summary>
/// <remarks>
/// With R rounds, the cavities also go up and their totals down after each of the R − 1 iterations before the last, as in Wang et
/// al., arXiv:1906.01921. A step on such totals is not damped.
/// </remarks>
internal sealed class EpExchange(DetectorSetup setup, bool isSequential) : Exchange(setup)
{
    public override Field[] Kept(ClusterView cluster) => Setup.Rounds == 1 ? [] : Beliefs.FieldsAt(cluster);

    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster(cluster, Setup);

    public override FusionSide CreateFusionSide(FusionSite site) => new BeliefFusion(site, Streams);

    protected override IEnumerable<Phase> ListPhases() => isSequential
        ? [new(PhaseKind.PassOn, 0, Beliefs.FieldsAt)]
        : Phase.InRounds(Setup.Rounds, round => new(PhaseKind.Reduce, round, Beliefs.FieldsAt), answer: Beliefs.FieldsAt);

    private sealed class AtCluster : SequentialCluster
    {
        private readonly Observation _cluster;
        private readonly DetectorSetup _setup;
        private readonly EpDetector _detector;
        private readonly Beliefs _beliefs;
        private readonly LaneArray[] _priors;
        private readonly LaneBuffer<ComplexLanes> _matched;

        public AtCluster(Observation cluster, DetectorSetup setup)
            : base(cluster)
        {
            (_cluster, _setup, _detector) = (cluster, setup, new EpDetector(setup with { ClusterAntennas = cluster.Antennas }));
            (_matched, _beliefs) = (new(_detector.Rows), new(cluster.Layout, cluster.Streams));
            _priors = new Beliefs(setup.Rounds > 1 ? cluster.Layout : new LaneLayout(1, 1), cluster.Streams).Arrays;
        }

        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            down = round > 0 ? Totals(down, _beliefs) : down;
            for (var tile = 0; tile < _cluster.Layout.Tiles; tile++)
            {
                _detector.Observe(_cluster, tile, _matched.Span);
                Information beliefs = Information.Of(_beliefs.Arrays, tile),
                    prior = Information.Of(_priors, _setup.Rounds > 1 ? tile : 0);
                if (_cluster.Feedback is { } feedback)
                {
                    _detector.Detect(_matched.Span, Moments.Of(feedback, tile), beliefs);
                    AddSide(tile, beliefs);
                }
                else if (Side is { } side)
                {
                    _detector.Listen(_matched.Span, Information.Of(side, tile), beliefs);
                }
                else if (round == 0)
                {
                    _detector.Start(_matched.Span, prior, beliefs, _setup.Iterations - _setup.Rounds + 1);
                }
                else
                {
                    _detector.Iterate(_matched.Span, Information.Of(down, tile), prior, beliefs, damping: 1);
                }
            }

            return OnlyServed(_beliefs, round == _setup.Rounds - 1);
        }
    }
}
