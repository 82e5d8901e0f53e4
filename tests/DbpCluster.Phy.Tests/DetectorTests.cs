namespace DbpCluster.Phy.Tests;

/// <summary>The public detector as a caller meets it.</summary>
public class DetectorTests
{
    private static readonly Detector Gmp = new("gmp", Modulation.Qpsk);

    private static readonly Dictionary<string, Action> Mistakes = new()
    {
        ["no detector 'gnp'. Choose from gmp"] = () => _ = new Detector("gnp", Modulation.Qpsk),
        ["no such modulation"] = () => _ = new Detector("gmp", (Modulation)9),
        ["mmse has no option iterations"] = () => Choose("mmse", new() { Iterations = 2 }),
        ["iterations is 0, but must be from 1 to 100"] = () => Choose("gmp", new() { Iterations = 0 }),
        ["damping is NaN"] = () => Choose("ep", new() { Damping = double.NaN }),
        ["penalty is 0"] = () => Choose("admm", new() { Penalty = 0 }),
        ["transform is 7"] = () => Choose("gmp", new() { Transform = (Transform)7 }),
        ["rounds is 6, but must be from 1 to iterations, which is 5"] = () => Choose("gmp", new() { Rounds = 6 }),
        ["H has 4 antennas, but y has 3"] = () => Gmp.Detect(new Complex[4, 2], new Complex[1, 3], 1),
        ["H has 4 antennas and 0 users"] = () => Gmp.Detect(new Complex[4, 0], new Complex[1, 4], 1),
        ["H holds 2 matrices, but y holds 3"] = () => Gmp.Detect(new Complex[2, 4, 2], new Complex[3, 4], 1),
        ["2 noise variances for 3 vectors"] = () => Gmp.Detect(new Complex[4, 2], new Complex[3, 4], 1, 1),
        ["0 noise variances for 3 vectors"] = () => Gmp.Detect(new Complex[4, 2], new Complex[3, 4]),
        ["noise variance is -1"] = () => Gmp.Detect(new Complex[4, 2], new Complex[1, 4], -1),
        ["H holds a NaN"] = () => Gmp.Detect(new[,] { { Complex.NaN } }, new Complex[1, 1], 1),
        ["y holds a NaN or an infinity"] = () => Gmp.Detect(new Complex[1, 1], new[,] { { Complex.Infinity } }, 1),
        ["clusters [2, 1] add up to 3, but antennas is 4"] = () => DetectOn("gmp", 2, 1),
        ["a cluster with no antenna"] = () => DetectOn("gmp", 4, 0),
        ["cluster-1 has 1"] = () => DetectOn("zf", 3, 1),
    };

    public static TheoryData<string> Messages => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void A_mistake_is_refused_with_its_cause(string words) =>
        Assert.Contains(words, Assert.ThrowsAny<ArgumentException>(Mistakes[words]).Message);

    [Fact]
    public void One_antenna_and_one_user_give_the_textbook_llrs_at_each_vectors_own_noise()
    {
        var result =
            Gmp.Detect(new Complex[,] { { 2 * Complex.ImaginaryOne } }, new Complex[,] { { new(1, 3) }, { new(1, 3) } }, 0.5, 8);
        foreach (var (vector, noise) in new[] { 0.5, 8 }.Index())
        {
            Assert.InRange((result.Mean[vector, 0] - new Complex(1.5, -0.5)).Magnitude, 0, 1e-6);
            Assert.Equal(noise / 4, result.Variance[vector, 0], 1e-6);
            Assert.Equal(2 * Math.Sqrt(2) * 1.5 / (noise / 4), result.Llr[vector, 0, 0], 1e-4);
            Assert.Equal((0, 1), (result.Bits[vector, 0, 0], result.Bits[vector, 0, 1]));
        }
    }

    [Fact]
    public void No_vectors_give_an_empty_result() => Assert.Empty(Gmp.Detect(new Complex[4, 2], new Complex[0, 4], 1).Mean);

    [Fact]
    public void Threads_that_share_a_detector_on_unlike_systems_each_get_their_own_result()
    {
        Transmission[] systems = [new(8, 2, 5, Modulation.Qpsk), new(8, 3, 5, Modulation.Qpsk), new(9, 2, 5, Modulation.Qpsk)];
        Complex[][,] alone = [.. systems.Select(sent => sent.DetectWith(new Detector("gmp", Modulation.Qpsk)).Mean)];
        Parallel.For(0, 60, i => Assert.Equal(alone[i / 2 % 3], systems[i / 2 % 3].DetectWith(Gmp).Mean));
    }

    [Fact]
    public void One_channel_for_many_vectors_gives_what_a_copy_for_each_gives()
    {
        var sent = new Transmission(9, 3, 10) { Vectors = 300, Coherence = 300 };
        var (copies, y) = sent.Arrays();
        Assert.All(Detector.Names, name =>
        {
            var detector = new Detector(name, Modulation.Qam16, [5, 4]);
            var (each, one) = (detector.Detect(copies, y, sent.NoiseVariance),
                detector.Detect(sent.Channel(0).ToArray(), y, sent.NoiseVariance));
            Assert.Equal((300 * 3, 300 * 3), (each.Mean.Length, one.Mean.Length));
            Assert.All(
                each.Mean.Cast<Complex>().Zip(one.Mean.Cast<Complex>(), (a, b) => (a - b).Magnitude),
                error => Assert.InRange(error, 0, 1e-4));
            Assert.All(
                each.Variance.Cast<double>().Zip(one.Variance.Cast<double>(), (a, b) => a / b),
                ratio => Assert.Equal(1, ratio, 1e-3));
        });
    }

    private static void Choose(string name, DetectorOptions options) => _ = new Detector(name, Modulation.Qpsk, options: options);

    private static void DetectOn(string name, params int[] clusters) =>
        new Detector(name, Modulation.Qpsk, clusters).Detect(new Complex[4, 2], new Complex[1, 4], 1);
}
