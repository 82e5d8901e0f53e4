using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Exchanges;

/// <summary>
/// Clusters send Hᴴy, and HᴴH once a coherence block. Fusion adds them and detects: C(2K + K²/L) reals a vector.
/// </summary>
/// <remarks>
/// The Gram matrix goes as its diagonal and the correlation coefficients below it. Those are alike in scale however
/// unlike the users' powers are, so they can share exponents.
/// </remarks>
internal sealed class GramExchange(DetectorSetup setup, Func<GramDetector> createDetector) : Exchange(setup)
{
    private Field[] Message =>
        [Field.Complex(Users), Field.NonNegative(Users).OncePerBlock(), Field.Complex(1, Users * (Users - 1) / 2).OncePerBlock()];

    public override ClusterHalf CreateClusterHalf(Observation cluster) =>
        new AtCluster(cluster, [.. Message.Select(field => new LaneArray(cluster.Layout, field))]);

    public override FusionHalf CreateFusionHalf(FusionSite site) => new AtFusion(site, Setup, createDetector());

    // The correlation coefficients of two clusters do not add, so fusion needs each cluster's.
    protected override IEnumerable<Phase> ListPhases() => [Phase.Gather(0, _ => Message)];

    private sealed class AtCluster(Observation cluster, LaneArray[] message) : ClusterHalf
    {
        private readonly LaneBuffer<ComplexLanes> _gram = new(cluster.Users * cluster.Users);
        private readonly LaneBuffer<RealLanes> _scales = new(cluster.Users);

        public override LaneArray[] Work(int round, LaneArray[] down)
        {
            cluster.Match(message[0]);
            for (var group = 0; group < cluster.Layout.Groups; group++)
            {
                LaneMatrix.Gram(cluster.Channel.Complexes(group), cluster.Users, _gram.Span);
                Split(_gram.Span, message[1].Reals(group), message[2].Complexes(group));
            }

            return message;
        }

        [MethodImpl(Kernel)]
        private void Split(ReadOnlySpan<ComplexLanes> gram, Span<RealLanes> energies, Span<ComplexLanes> correlations)
        {
            var scales = _scales.Span;
            for (int i = 0, pair = 0; i < energies.Length; i++)
            {
                energies[i] = gram[(i * energies.Length) + i].Re;
                scales[i] = RealLanes.One / Vector.SquareRoot(Max(energies[i], Of(Tiny)));
                for (var j = 0; j < i; j++)
                {
                    correlations[pair++] = gram[(i * energies.Length) + j] * (scales[i] * scales[j]);
                }
            }
        }
    }

    private sealed class AtFusion(FusionSite site, DetectorSetup setup, GramDetector detector) : FusionHalf(site, setup.Users)
    {
        private readonly LaneArray _matched = new(site.Layout, Field.Complex(setup.Users));
        private readonly LaneArray _gram = new(site.Layout, Field.Complex(setup.Users, setup.Users).OncePerBlock());
        private readonly LaneBuffer<RealLanes> _correlationEnergy = new(site.Layout.Groups);
        private readonly LaneBuffer<RealLanes> _roots = new(setup.Users);

        public override void Accept(int round, int cluster, LaneArray[] message)
        {
            if (cluster == 0)
            {
                _matched.All.Clear();
                _gram.All.Clear();
                _correlationEnergy.Span.Clear();
            }

            _matched.Add(message[0]);
            for (var group = 0; group < Layout.Groups; group++)
            {
                var share = (float)Site.Clusters[cluster] / Site.Antennas;
                _correlationEnergy.Span[group] += Join(
                    message[1].Reals(group), message[2].Complexes(group), _gram.Complexes(group)) * (share * share);
            }
        }

        public override LaneArray[] Complete(int round)
        {
            for (var tile = 0; tile < Layout.Tiles; tile++)
            {
                if (Layout.StartsGroup(tile))
                {
                    // A random Hermitian matrix's eigenvalues reach twice its Frobenius norm over √K.
                    var group = Layout.GroupOf(tile);
                    var error = Vector.SquareRoot(_correlationEnergy.Span[group] * (2f / setup.Users)) * (2 * setup.QuantizationError);
                    _gram.Complexes(group).CopyTo(detector.Gram);
                    detector.Prepare(Site.FactsOf(group) with { GramError = error });
                }

                detector.Detect(_matched.Complexes(tile), Result.Precision.Reals(tile), Result.WeightedMean.Complexes(tile));
            }

            return [];
        }

        // Adds one cluster's Gram matrix to the sum. Returns the energy of its correlation coefficients.
        [MethodImpl(Kernel)]
        private RealLanes Join(ReadOnlySpan<RealLanes> energies, ReadOnlySpan<ComplexLanes> correlations, Span<ComplexLanes> gram)
        {
            var roots = _roots.Span;
            RealLanes energy = default;
            for (int i = 0, pair = 0; i < roots.Length; i++)
            {
                roots[i] = Vector.SquareRoot(energies[i]);
                gram[(i * roots.Length) + i].Re += energies[i];
                for (var j = 0; j < i; j++, pair++)
                {
                    energy += correlations[pair].Energy;
                    ref var entry = ref gram[(i * roots.Length) + j];
                    entry = entry.Plus(correlations[pair], roots[i] * roots[j]);
                    gram[(j * roots.Length) + i] = entry.Conjugate;
                }
            }

            return energy;
        }
    }
}
