using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>Clusters and fusion solve the central L-MMSE problem together (Li et al., IEEE JETCAS 2017).</summary>
/// <remarks>A message is one complex K-vector. The first one up also holds the users' energies, for the variances.</remarks>
internal abstract class ConsensusExchange(DetectorSetup setup, int rounds) : Exchange(setup)
{
    protected override IEnumerable<Phase> ListPhases() =>
        Phase.InRounds(rounds, round => new(PhaseKind.Reduce, round, round == 0 ? WithEnergies : OneVector), answer: OneVector);

    private static Field[] OneVector(ClusterView cluster) => [Field.Complex(cluster.Streams)];

    private static Field[] WithEnergies(ClusterView cluster) =>
        [.. OneVector(cluster), Field.NonNegative(cluster.Streams).OncePerBlock()];

    protected abstract class Member : ClusterSide
    {
        private readonly LaneArray[] _first;
        private readonly LaneArray[] _later;
        private readonly UnservedAsNoise _unserved;

        protected Member(Observation cluster)
        {
            (Cluster, _unserved) = (cluster, new(cluster));
            (Outgoing, Energies) = (NewVector(cluster.Layout, cluster.Streams), NewEnergies(cluster.Layout, cluster.Streams));
            (_first, _later) = ([Outgoing, Energies], [Outgoing]);
        }

        protected Observation Cluster { get; }

        protected LaneArray Outgoing { get; }

        protected LaneArray Energies { get; }

        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            if (round > 0)
            {
                Continue(down[0]);
                return _later;
            }

            _unserved.Apply();
            Cluster.MeasureEnergies(Energies);
            Begin();
            return _first;
        }

        protected abstract void Begin();

        protected abstract void Continue(LaneArray incoming);
    }

    protected abstract class Centre(FusionSite site, ConsensusExchange exchange) : FusionSide(site, exchange.Streams)
    {
        private readonly LargeSystemBelief _belief = new(exchange.Streams);

        /// <summary>The sum of the clusters' vectors in this round.</summary>
        protected LaneArray Sum { get; } = NewVector(site.Layout, exchange.Streams);

        protected LaneArray Energies { get; } = NewEnergies(site.Layout, exchange.Streams);

        protected LaneArray Estimate { get; } = NewVector(site.Layout, exchange.Streams);

        protected LaneArray[] Outgoing { get; } = [NewVector(site.Layout, exchange.Streams)];

        public override void Accept(int round, int source, LaneArray[] message)
        {
            message[0].All.CopyTo(Sum.All);
            if (round == 0)
            {
                message[1].All.CopyTo(Energies.All);
            }
        }

        public override LaneArray[] Complete(int round)
        {
            for (var tile = 0; tile < Layout.Tiles; tile++)
            {
                var group = Layout.GroupOf(tile);
                Update(round, tile, Site.Noise.Reals(group)[0]);
                if (round == exchange.Sequence.Rounds - 1)
                {
                    if (Layout.StartsGroup(tile))
                    {
                        _belief.Prepare(Energies.Reals(group), Site.FactsOf(group));
                    }

                    _belief.Apply(Estimate.Complexes(tile), Result.Precision.Reals(tile), Result.WeightedMean.Complexes(tile));
                }
            }

            return Outgoing;
        }

        protected abstract void Update(int round, int tile, RealLanes noise);
    }

    protected static LaneArray NewVector(LaneLayout layout, int users) => new(layout, Field.Complex(users));

    protected static LaneArray NewEnergies(LaneLayout layout, int users) => new(layout, Field.NonNegative(users).OncePerBlock());
}
