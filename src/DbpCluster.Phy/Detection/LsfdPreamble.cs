using System.Numerics;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Detection;

/// <summary>Once in a frame, the clusters send the statistics of their outputs, and fusion answers with their weights.</summary>
/// <remarks>
/// Divided by its mean gain, cluster c's output for a user is the symbol, plus l_ci times the symbol of each other user i on its
/// pilot, plus an error of the variance d_c that is uncorrelated between clusters. So the errors have the covariance
/// Γ = D + L·Lᴴ, the best weights are a = Γ⁻¹1, and the precision is their sum: Björnson and Sanguinetti 2020, section III-B.
/// For each user that it serves, in rising order, a cluster sends 1/d and the l, and gets one complex weight. Fusion goes
/// through the users in that order too, so it takes each cluster's values from a queue.
/// </remarks>
internal sealed class LsfdPreamble(DetectorSetup setup, bool isMatched) : Exchange(setup)
{
    public override IExchangeSide CreateClusterSide(Observation cluster) => new AtCluster(cluster, isMatched);

    public override IExchangeSide CreateFusionSide(FusionSite site) => new AtFusion(site);

    protected override IEnumerable<Phase> ListPhases() => [new(PhaseKind.Gather, 0, _ => []), new(PhaseKind.Scatter, 0, _ => [])];

    private sealed class AtCluster(Observation cluster, bool isMatched) : IExchangeSide
    {
        private OutputStatistics[] _statistics = [];

        public MessageArray[] Answer(int round)
        {
            _statistics = OutputStatistics.At(cluster, isMatched);
            var values = _statistics.SelectMany(
                one => one.Leaks.SelectMany(leak => new[] { leak.Real, leak.Imaginary }).Prepend(one.Precision));
            return [new FrameValues([.. values.Select(value => (float)value)])];
        }

        public void Accept(Phase phase, int source, MessageArray[] message)
        {
            var weights = MemoryMarshal.Cast<float, Vector2>(((FrameValues)message[0]).Values).ToArray();
            cluster.Frames.Keep(
                cluster.Cluster, cluster.Place.Frame,
                weights.Zip(_statistics, (weight, one) => one.Precision > 0 ? weight / (float)one.Gain : default).ToArray());
        }
    }

    private sealed class AtFusion(FusionSite site) : IExchangeSide
    {
        private readonly Queue<float>[] _heard = new Queue<float>[site.Topology.Edges.Count];

        public void Accept(Phase phase, int source, MessageArray[] message) =>
            _heard[source] = new(((FrameValues)message[0]).Values);

        public MessageArray[] Answer(int round)
        {
            var (sets, weights) = (site.Serving!, Array.ConvertAll(_heard, _ => new List<float>()));
            var precisions = new RealLanes[sets.Drop.Streams.Count];
            for (var stream = 0; stream < precisions.Length; stream++)
            {
                int[] clusters = [.. sets.ClustersOf(stream)];
                var others = DataStream.OthersOnPilot(sets.Drop.Streams, stream).Length;
                var best = clusters is [] ? [] : BestWeights(Array.ConvertAll(clusters, cluster => _heard[cluster]), others);
                precisions[stream] = Lanes.Of((float)best.Sum(weight => weight.Real));
                foreach (var (cluster, weight) in clusters.Zip(best))
                {
                    weights[cluster].AddRange((float)weight.Real, (float)-weight.Imaginary);
                }
            }

            site.Frames.Keep(Topology.Fusion, site.Place.Frame, precisions);
            return [.. weights.Select(own => new FrameValues([.. own]))];
        }

        /// <summary>Γ⁻¹1, from the next statistics of each serving cluster, by Woodbury's identity.</summary>
        private static Complex[] BestWeights(Queue<float>[] clusters, int others)
        {
            // A spare column of zeros keeps L from being empty.
            var (precisions, leaks) =
                (CreateVector.Dense<Complex>(clusters.Length), CreateMatrix.Dense<Complex>(clusters.Length, others + 1));
            foreach (var (row, values) in clusters.Index())
            {
                precisions[row] = values.Dequeue();
                for (var other = 0; other < others; other++)
                {
                    leaks[row, other] = new(values.Dequeue(), values.Dequeue());
                }
            }

            var weighted = leaks.MapIndexed((row, _, leak) => leak * precisions[row], Zeros.AllowSkip);
            var inner = leaks.ConjugateTransposeThisAndMultiply(weighted) + CreateMatrix.DenseIdentity<Complex>(others + 1);
            return [.. precisions - (weighted * inner.LU().Solve(leaks.ConjugateTransposeThisAndMultiply(precisions)))];
        }
    }
}
