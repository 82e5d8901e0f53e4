using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// Clusters send Hᴴy, and HᴴH once per coherence block. Fusion adds them and detects: C(2K + K²/L) reals per vector.
/// </summary>
internal sealed class GramExchange(DetectorSetup setup, Func<GramDetector> createDetector) : Exchange(setup)
{
    public override ClusterSide CreateClusterSide(Observation cluster) => new AtCluster(cluster);

    public override FusionSide CreateFusionSide(FusionSite site) => new AtFusion(site, Setup, createDetector());

    /// <summary>That of a cluster whose H has so many columns.</summary>
    public static Field[] Message(int columns) => [Field.Complex(columns), .. GramSum.Message(columns)];

    protected override IEnumerable<Phase> ListPhases() => [new(PhaseKind.PassOn, 0, cluster => Message(cluster.Streams))];

    internal sealed class AtCluster(Observation cluster) : ClusterSide
    {
        private readonly GramSender _gram = new(cluster);
        private readonly UnservedAsNoise _unserved = new(cluster);
        private readonly LaneArray _matched = new(cluster.Layout, Field.Complex(cluster.Streams));
        private LaneArray[]? _message;
        private LaneArray? _ofChildren;

        public override void Hear(int child, LaneArray[] message)
        {
            (_ofChildren ??= new(cluster.Layout, _matched.Field)).Add(message[0], isFirst: child == 0);
            _gram.Hear(child, message.AsSpan(1));
        }

        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            _unserved.Apply();
            cluster.Match(_matched);
            _gram.Fill();
            if (_ofChildren is not null)
            {
                _matched.Add(_ofChildren);
            }

            return _message ??= [_matched, .. _gram.Message];
        }
    }

    internal class AtFusion(FusionSite site, DetectorSetup setup, GramDetector detector) : FusionSide(site, setup.Streams)
    {
        private readonly GramIntake _intake = new(site, setup with { Streams = detector.Rows });
        private readonly LaneArray _matched = new(site.Layout, Field.Complex(detector.Rows));

        public override void Accept(int round, int source, LaneArray[] message)
        {
            _matched.Add(message[0], isFirst: source == 0);
            _intake.Accept(source, message.AsSpan(1));
        }

        public override LaneArray[] Complete(int round)
        {
            for (var tile = 0; tile < Layout.Tiles; tile++)
            {
                if (Layout.StartsGroup(tile))
                {
                    _intake.Gram.Complexes(Layout.GroupOf(tile)).CopyTo(detector.Gram);
                    detector.Prepare(_intake.FactsOf(Layout.GroupOf(tile)));
                }

                detector.Detect(_matched.Complexes(tile), Site.Feedback, tile, Information.Of(Result.Arrays, tile));
            }

            return [];
        }
    }
}
