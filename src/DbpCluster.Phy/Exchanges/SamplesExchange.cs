using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>The centralized base station: clusters send what they have received, and fusion detects on all antennas.</summary>
/// <remarks>That is 2N reals per vector, and the pilots, or H once per coherence block.</remarks>
/// <param name="setup">The detector's setup.</param>
/// <param name="central">The detector, which fusion runs as if all antennas were one cluster.</param>
internal class SamplesExchange(DetectorSetup setup, Exchange central) : Exchange(setup)
{
    public override bool SendsOnlyServed => false;

    public override bool IsByPrb => Split is { IsAtFusion: true, Slot: not null };

    protected SplitSetup Split => Setup.Split;

    public override IExchangeSide CreateClusterSide(Observation cluster) => new AtCluster(this, cluster);

    public override IExchangeSide CreateFusionSide(FusionSite site) => new AtFusion(this, site);

    protected override IEnumerable<Phase> ListPhases() =>
        [new(PhaseKind.Gather, 0, at => Split.Received(at.Antennas, at.Streams))];

    private Exchange Central => central;

    protected class AtCluster(SamplesExchange exchange, Observation cluster) : IExchangeSide
    {
        protected MessageArray[] Received =>
            field ??= exchange.Split.IsAtFusion ? cluster.Input!.Received : new LaneArray[] { cluster.Received, cluster.Channel };

        public virtual void Accept(Phase phase, int source, MessageArray[] message) => throw new NotSupportedException();

        public virtual MessageArray[] Answer(int round) => Received;
    }

    protected class AtFusion : IFusionSide
    {
        private readonly FusionSite _site;
        private readonly InProcessExchange _detector;

        public AtFusion(SamplesExchange exchange, FusionSite site)
        {
            (_site, Result) = (site, new(site.Layout, exchange.Streams));
            _detector =
                new(exchange.Central, site.Layout, Topology.Star([new(FirstAntenna: 0, site.Antennas, exchange.Streams)]));
            FrontEnd = exchange.Split.CreateFrontEnd(site, _detector.Clusters[0]);
        }

        public Beliefs Result { get; }

        protected ICentralFrontEnd FrontEnd { get; }

        protected virtual IReadOnlyList<Beamformer>? Beams => null;

        public virtual void Accept(Phase phase, int source, MessageArray[] message) => FrontEnd.Take(source, message);

        public virtual MessageArray[] Answer(int round) => throw new NotSupportedException();

        public void End(int round)
        {
            FrontEnd.Run(Beams);
            _site.Noise.All.CopyTo(_detector.Clusters[0].Noise.All);
            _detector.Clusters[0].Feedback = _site.Feedback;
            Result.Clear();
            Result.Fuse(_detector.Run().Arrays);
            Result.DiscardUnusable();
        }
    }
}
