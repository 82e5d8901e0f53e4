using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>Expectation propagation in each cluster, which sends one belief a user: 3CK reals a vector in one round.</summary>
/// <remarks>
/// With R rounds, the cavities also go up and their totals down after each of the R − 1 iterations before the last, as in Wang et
/// al., arXiv:1906.01921. A step on such totals is not damped.
/// </remarks>
internal sealed class EpExchange(DetectorSetup setup, bool isSequential) : Exchange(setup)
{
    public override Field[] Kept(int antennas) => Rounds == 1 ? [] : Beliefs.Fields(Users);

    public override ClusterHalf CreateClusterHalf(Observation cluster) => new AtCluster(cluster, Setup);

    public override FusionHalf CreateFusionHalf(FusionSite site) => new BeliefFusion(site, Users);

    protected override IEnumerable<Phase> ListPhases() => isSequential
        ? [Phase.PassOn(0, Beliefs.Fields(Users))]
        : Phase.InRounds(Setup.Rounds, round => Phase.Reduce(round, Beliefs.Fields(Users)), answer: Beliefs.Fields(Users));

    private sealed class AtCluster : ListeningHalf
    {
        private readonly Observation _cluster;
        private readonly DetectorSetup _setup;
        private readonly EpDetector _detector;
        private readonly LaneArray[] _beliefs;
        private readonly LaneArray[] _priors;
        private readonly LaneBuffer<ComplexLanes> _matched;

        public AtCluster(Observation cluster, DetectorSetup setup)
            : base(cluster)
        {
            (_cluster, _setup, _detector, _matched) = (cluster, setup, new EpDetector(setup), new(cluster.Users));
            _beliefs = new Beliefs(cluster.Layout, cluster.Users).Arrays;
            _priors = new Beliefs(setup.Rounds > 1 ? cluster.Layout : new LaneLayout(1, 1), cluster.Users).Arrays;
        }

        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            for (var tile = 0; tile < _cluster.Layout.Tiles; tile++)
            {
                _detector.Observe(_cluster, tile, _matched.Span);
                Information beliefs = Information.Of(_beliefs, tile),
                    prior = Information.Of(_priors, _setup.Rounds > 1 ? tile : 0);
                if (Side is { } side)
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

            return _beliefs;
        }
    }
}
