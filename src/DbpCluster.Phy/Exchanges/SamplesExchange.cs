using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>The centralized base station: clusters send y, and H once a coherence block. 2N(1 + K/L) reals a vector.</summary>
/// <param name="setup">The detector's setup.</param>
/// <param name="central">The detector, which fusion runs as if all antennas were one cluster.</param>
internal sealed class SamplesExchange(DetectorSetup setup, Exchange central) : Exchange(setup)
{
    public override bool SendsOnlyServed => false;

    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster([cluster.Received, cluster.Channel]);

    public override FusionSide CreateFusionSide(FusionSite site) => new AtFusion(site, central);

    protected override IEnumerable<Phase> ListPhases() =>
    [
        new(PhaseKind.Gather, 0, at => [Field.Complex(at.Antennas), Observation.ChannelField(at.Antennas, at.Streams)]),
    ];

    private sealed class AtCluster(LaneArray[] samples) : ClusterSide
    {
        public override LaneArray[] Work(int round, LaneArray[] down) => samples;
    }

    private sealed class AtFusion(FusionSite site, Exchange central) : FusionSide(site, central.Setup.Streams)
    {
        private readonly InProcessExchange _detector =
            new(central, site.Layout, Topology.Star([new(FirstAntenna: 0, site.Antennas, central.Setup.Streams)]));

        public override void Accept(int round, int source, LaneArray[] message) =>
            _detector.Clusters[0].Take(Site.FirstAntennas[source], message[0], message[1]);

        public override LaneArray[] Complete(int round)
        {
            Site.Noise.All.CopyTo(_detector.Clusters[0].Noise.All);
            Result.Clear();
            Result.Fuse(_detector.Run().Arrays);
            return [];
        }
    }
}
