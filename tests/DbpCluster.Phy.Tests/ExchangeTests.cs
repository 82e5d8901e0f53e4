using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Plain;

namespace DbpCluster.Phy.Tests;

/// <summary>Each detector against its plain version, and each exchange against the detector that it must equal.</summary>
public class ExchangeTests
{
    private static readonly int[] Clusters = [9, 5, 7];
    private static readonly Shape Chain = new(TopologyKind.Chain);
    private static readonly Transmission Sent = new(21, 5, SnrDb: 12) { Vectors = 23, Coherence = 4 };

    private static readonly Dictionary<string, DetectorChoice> Choices = new[]
    {
        DetectorChoice.Resolve("gmp", new() { Rounds = 3, Damping = 0.7 }, ExchangeChoice.PerSumNode),
        DetectorChoice.Resolve("gmp", new() { Transform = Transform.Svd, Damping = 0.7 }),
        DetectorChoice.Resolve("gmp", new() { Transform = Transform.Svd, Damping = 0.7 }, ExchangeChoice.Sequential),
        DetectorChoice.Resolve("ep", new() { Rounds = 3 }),
    }
        .Concat(
            from kind in DetectorCatalogue.BuiltIn.Entries
            from exchange in kind.Exchanges
            where exchange.Name != ExchangeChoice.Lsfd // It needs a network's statistics.
            select DetectorChoice.Resolve(kind.Name, exchange: exchange.Name))
        .ToDictionary(choice =>
            $"{choice.Name} {choice.Exchange} {string.Join(' ', choice.Options.All.Select(o => Settings.Text(o.Value)))}");

    public static TheoryData<string> EveryExchange => [.. Choices.Keys];

    public static TheoryData<string> NotSequential =>
        [.. Choices.Keys.Where(name => Choices[name].Exchange != ExchangeChoice.Sequential)];

    // Beams drop the noise outside the columns of H, on which only GMP depends.
    public static TheoryData<string> AtFusion =>
        [.. Choices.Keys.Where(name => Choices[name].RunsAtFusion && !name.StartsWith("gmp beams", StringComparison.Ordinal))];

    [Theory]
    [InlineData(1, 1, 3, Modulation.Qpsk)]
    [InlineData(1, 3, 2, Modulation.Qam16)]
    [InlineData(3, 7, 4, Modulation.Qpsk)]
    [InlineData(13, 1, 5, Modulation.Qam256)]
    [InlineData(17, 5, 1, Modulation.Qam16)]
    [InlineData(19, 3, 6, Modulation.Qam64)]
    [InlineData(41, 17, 5, Modulation.Qam16)]
    public void Gmp_equals_algorithm_1_written_out(int antennas, int users, int iterations, Modulation modulation)
    {
        var sent = new Transmission(antennas, users, SnrDb: 10, modulation) { Coherence = 2 };
        AssertBeliefs(
            sent,
            sent.Load(DetectorChoice.Resolve("gmp", new() { Iterations = iterations }), [antennas]).Run(),
            (h, y) => PlainGmp.Detect(h.ToArray(), y, sent.NoiseVariance, sent.Constellation.Points, iterations));
    }

    [Theory]
    [InlineData("mrc", 13, 5, 10)]
    [InlineData("mrc", 2, 5, 10)]
    [InlineData("zf", 13, 5, -40)]
    [InlineData("zf", 13, 5, 30)]
    [InlineData("zf", 1, 1, 10)]
    [InlineData("mmse", 13, 5, -60)]
    [InlineData("mmse", 13, 5, 30)]
    [InlineData("mmse", 3, 7, 15)]
    [InlineData("mmse", 40, 16, 10)]
    public void A_linear_detector_gives_the_true_gain_and_variance_of_its_filter(string name, int antennas, int users, double snrDb)
    {
        var sent = new Transmission(antennas, users, snrDb) { Coherence = 2 };
        Matrix Filter(Matrix h) =>
            name == "mrc" ? PlainLinear.MatchedFilter(h) : name == "zf" ? PlainLinear.ZeroForcing(h) : PlainLinear.Mmse(h, sent.NoiseVariance);
        AssertBeliefs(
            sent, sent.Load(DetectorChoice.Resolve(name), [antennas]).Run(), (h, y) => PlainLinear.Detect(Filter(h), h, y, sent.NoiseVariance));
    }

    [Theory]
    [InlineData("cd")]
    [InlineData("cg")]
    [InlineData("admm")]
    public void An_iterative_solver_converges_to_the_central_mmse_estimate(string name)
    {
        var beliefs = Sent.Load(DetectorChoice.Resolve(name, new() { Iterations = 100 }), name == "cd" ? [21] : Clusters).Run();
        var expected = Enumerable.Range(0, Sent.Vectors).SelectMany(vector =>
            PlainLinear.Mmse(Sent.Channel(vector), Sent.NoiseVariance) * MathNet.Numerics.LinearAlgebra.CreateVector.Dense(Sent.Received(vector)));
        var estimates = beliefs.WeightedMean.Complexes().Zip(beliefs.Precision.Floats(), (weighted, precision) => weighted / (1 + precision));
        Assert.All(expected.Zip(estimates), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-4));
    }

    [Theory]
    [MemberData(nameof(AtFusion))]
    public void Gram_and_samples_equal_centralized_detection(string name) =>
        AssertAlike(Sent.Load(DetectorChoice.Resolve(Choices[name].Name), [21]).Run(), Sent.Load(Choices[name], Clusters).Run());

    [Theory]
    [InlineData(ExchangeChoice.PerUser, 1)]
    [InlineData(ExchangeChoice.PerSumNode, 0.6)]
    public void Gmp_with_a_round_after_every_iteration_equals_centralized_gmp(string exchange, double damping) => AssertAlike(
        Sent.Load(DetectorChoice.Resolve("gmp", new() { Damping = damping }), [21]).Run(),
        Sent.Load(DetectorChoice.Resolve("gmp", new() { Damping = damping, Rounds = 5 }, exchange), Clusters).Run());

    [Fact]
    public void Per_sn_and_per_user_give_the_same_beliefs() => AssertAlike(
        Sent.Load(DetectorChoice.Resolve("gmp", exchange: ExchangeChoice.PerUser), Clusters).Run(),
        Sent.Load(DetectorChoice.Resolve("gmp", exchange: ExchangeChoice.PerSumNode), Clusters).Run());

    [Theory]
    [MemberData(nameof(NotSequential))]
    public void A_chain_and_a_tree_give_the_beliefs_of_a_star(string name)
    {
        var sent = Sent with { Antennas = 41 };
        int[] clusters = [7, 5, 6, 5, 8, 5, 5];
        var star = sent.Load(Choices[name], clusters).Run();

        AssertAlike(star, sent.Load(Choices[name], clusters, shape: Chain).Run());
        AssertAlike(star, sent.Load(Choices[name], clusters, shape: new(TopologyKind.Tree)).Run());
    }

    [Theory]
    [InlineData("gmp")]
    [InlineData("ep")]
    public void Sequential_on_a_star_is_per_user(string name) => Assert.Equal(
        Bits(Sent.Load(DetectorChoice.Resolve(name, exchange: ExchangeChoice.PerUser), Clusters).Run()),
        Bits(Sent.Load(DetectorChoice.Resolve(name, exchange: ExchangeChoice.Sequential), Clusters).Run()));

    [Theory]
    [MemberData(nameof(EveryExchange))]
    public void A_vectors_belief_depends_on_neither_its_lane_nor_the_layout_nor_the_batch_before(string name)
    {
        var sent = Sent with { Vectors = 37, Coherence = 18 };
        var reused = sent.Load(Choices[name], Clusters, layoutCoherence: 1, shape: Chain);
        var expected = Bits(reused.Run());
        Assert.Equal(expected, Bits(reused.Run()));
        foreach (var (coherence, first) in new[] { (2, 0), (3, 0), (18, 0), (1, 5), (9, 27), (18, 36) })
        {
            Assert.Equal(
                expected[(first * sent.Users)..], Bits(sent.Load(Choices[name], Clusters, coherence, first, Chain).Run()));
        }
    }

    [Theory]
    [MemberData(nameof(EveryExchange))]
    public void Detection_allocates_nothing(string name)
    {
        var exchange = Sent.Load(Choices[name], Clusters, shape: Chain);
        long Allocated()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            exchange.Run();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first run compiles. And a collection that another test starts adds this thread's unused budget to its count.
        Assert.Contains(0, Enumerable.Range(0, 5).Select(_ => Allocated()));
    }

    [Fact]
    public void Every_layout_holds_each_vector_once_in_a_lane_of_its_own_block()
    {
        foreach (var (vectors, coherence) in Enumerable.Range(1, 70).SelectMany(v => new[] { 1, 2, 3, 7, 16, 33, 100 }.Select(c => (v, c))))
        {
            var layout = new LaneLayout(vectors, coherence);
            var places = Enumerable.Range(0, layout.Tiles)
                .SelectMany(tile => layout.VectorsOf(tile).ToArray().Zip(layout.BlocksOf(layout.GroupOf(tile)).ToArray()));
            Assert.Equal(
                Enumerable.Range(0, vectors).Select(vector => (vector, vector / coherence)),
                places.Where(place => place.First != LaneLayout.Empty).Order());
        }
    }

    private static (float, Complex)[] Bits(Beliefs beliefs) => [.. beliefs.Precision.Floats().Zip(beliefs.WeightedMean.Complexes())];

    private static void AssertAlike(Beliefs expected, Beliefs actual) =>
        AssertAlike(Bits(expected).Select(belief => ((double)belief.Item1, belief.Item2)), actual);

    private static void AssertBeliefs(Transmission sent, Beliefs actual, Func<Matrix, Complex[], (double[], Complex[])> detect) => AssertAlike(
        Enumerable.Range(0, sent.Vectors).Select(v => detect(sent.Channel(v), sent.Received(v))).SelectMany(b => b.Item1.Zip(b.Item2)), actual);

    private static void AssertAlike(IEnumerable<(double Precision, Complex WeightedMean)> expected, Beliefs actual)
    {
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Count(), Bits(actual).Length);
        Assert.All(expected.Zip(Bits(actual)), pair =>
        {
            var ((precision, weighted), (actualPrecision, actualWeighted)) = pair;
            Assert.Equal(1, actualPrecision / precision, 1e-3);
            var standardDeviations = ((actualWeighted / actualPrecision) - (weighted / precision)).Magnitude * Math.Sqrt(precision);
            Assert.InRange(standardDeviations, 0, 2e-3);
        });
    }
}
