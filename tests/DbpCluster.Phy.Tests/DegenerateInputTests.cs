namespace DbpCluster.Phy.Tests;

/// <summary>Every detector and modulation at the edges of what a link can be.</summary>
public class DegenerateInputTests
{
    private static readonly Dictionary<string, (string Name, DetectorOptions? Options)> Receivers =
        new(Detector.Names.Select(name => KeyValuePair.Create(name, (name, (DetectorOptions?)null))))
        {
            ["gmp svd"] = ("gmp", new() { Transform = Transform.Svd, Damping = 0.7 }),
            ["gmp rounds"] = ("gmp", new() { Rounds = 3 }),
        };

    public static TheoryData<string, Modulation> Cases => Pairs.Of(Receivers.Keys, Enum.GetValues<Modulation>());

    [Theory]
    [MemberData(nameof(Cases))]
    public void Output_is_finite_at_every_snr_and_shape(string receiver, Modulation modulation)
    {
        (int[] Clusters, int Users)[] shapes = [([6, 5], 4), ([4, 4], 4), ([1], 1), ([3, 1], 1), ([1], 3), ([2, 1], 5)];
        foreach (var (clusters, users) in shapes.Where(shape => receiver != "zf" || shape.Clusters.Min() >= shape.Users))
        {
            var detector = Create(receiver, modulation, clusters);
            foreach (var snrDb in new[] { -100, -30, 20, 60, 100, 300 })
            {
                AssertFiniteBeliefs(new Transmission(clusters.Sum(), users, snrDb, modulation).DetectWith(detector));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void At_minus_100_db_a_detector_claims_next_to_nothing(string receiver, Modulation modulation)
    {
        var result = new Transmission(12, 3, SnrDb: -100, modulation).DetectWith(Create(receiver, modulation, [6, 6]));
        Assert.All(result.Variance.Cast<double>(), variance => Assert.InRange(variance, 1e8, 1e11));
        Assert.All(result.Llr.Cast<double>(), llr => Assert.InRange(llr, -1e-3, 1e-3));
    }

    // The matched filter never removes interference, so it gets one user. The others get iterations enough to converge.
    [Theory]
    [MemberData(nameof(Cases))]
    public void From_60_to_300_db_no_bit_is_wrong(string receiver, Modulation modulation)
    {
        var iterations = receiver is "mrc" or "zf" or "mmse" ? (int?)null : 25;
        var detector = Create(receiver, modulation, [32, 32], iterations);
        foreach (var snrDb in new[] { 60, 80, 100, 140, 300 })
        {
            var sent = new Transmission(64, receiver == "mrc" ? 1 : 3, snrDb, modulation);
            var result = sent.DetectWith(detector);
            Assert.True(sent.BitErrors(result) == 0, $"{sent.BitErrors(result)} errors at {snrDb} dB");

            // The rotation leaves only K sum nodes. So few can stay unsure of a dense constellation, in any arithmetic.
            var least = receiver == "gmp svd" && modulation >= Modulation.Qam64 ? float.Epsilon : 20;
            Assert.All(result.Llr.Cast<double>(), llr => Assert.InRange(Math.Abs(llr), least, float.MaxValue));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_scale_of_h_and_y_does_not_matter(string receiver, Modulation modulation)
    {
        var (sent, detector) = (new Transmission(16, 3, SnrDb: 10, modulation), Create(receiver, modulation, [9, 7]));
        foreach (var scale in new[] { 1e-9, 1e9, 1e-100, 1e100 })
        {
            AssertAlike(sent.DetectWith(detector), sent.DetectWith(detector, scale));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void There_is_no_opinion_of_a_silent_user_and_the_others_are_heard(string receiver, Modulation modulation)
    {
        foreach (var snrDb in new[] { -100, 10, 300 })
        {
            var sent = new Transmission(12, 3, snrDb, modulation) { Shape = h => h.ClearColumn(1) };
            var result = sent.DetectWith(Create(receiver, modulation, [6, 6]));
            AssertFinite(result);
            for (var vector = 0; vector < sent.Vectors; vector++)
            {
                Assert.Equal((0, 0, float.MaxValue), (result.Mean[vector, 1], result.Symbols[vector, 1], result.Variance[vector, 1]));
                Assert.All(Enumerable.Range(0, result.Llr.GetLength(2)), bit => Assert.Equal(0, result.Llr[vector, 1, bit]));
                Assert.InRange(Math.Max(result.Variance[vector, 0], result.Variance[vector, 2]), 0, 10 * (1 + sent.NoiseVariance));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_channel_of_zeros_gives_no_opinion_at_all(string receiver, Modulation modulation)
    {
        foreach (var snrDb in new[] { -100, 300, double.PositiveInfinity })
        {
            var result = new Transmission(8, 2, snrDb, modulation) { Shape = h => h.Clear() }.DetectWith(Create(receiver, modulation, [4, 4]));
            Assert.All(result.Variance.Cast<double>(), variance => Assert.Equal(float.MaxValue, variance));
            Assert.All(result.Llr.Cast<double>(), llr => Assert.Equal(0, llr));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_dead_cluster_adds_nothing(string receiver, Modulation modulation)
    {
        var sent = new Transmission(16, 3, SnrDb: 10, modulation) { Shape = h => h.ClearSubMatrix(10, 6, 0, 3) };
        var (h, y) = sent.Arrays();
        var withDead = Create(receiver, modulation, [10, 6]);
        AssertFiniteBeliefs((sent with { SnrDb = 300 }).DetectWith(withDead));
        for (var vector = 0; vector < sent.Vectors; vector++)
        {
            var live = new Complex[1, 10];
            Array.Copy(y, vector * 16, live, 0, 10);
            var expected = Create(receiver, modulation, [10]).Detect(sent.Channel(vector).SubMatrix(0, 10, 0, 3).ToArray(), live, sent.NoiseVariance);
            var actual = withDead.Detect(h, y, sent.NoiseVariance);

            // The consensus solvers' variance is the large-system one, and counts the dead antennas among the array's.
            var tolerance = receiver is "cg" or "admm" ? 0.25 : 1e-3;
            Assert.All([0, 1, 2], k => Assert.Equal(1, actual.Variance[vector, k] / expected.Variance[0, k], tolerance));
            Assert.All([0, 1, 2], k => Assert.InRange((actual.Mean[vector, k] - expected.Mean[0, k]).Magnitude, 0, tolerance));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Two_users_with_one_channel_give_finite_output(string receiver, Modulation modulation)
    {
        foreach (var snrDb in new[] { -100, 10, 60, 300 })
        {
            AssertFiniteBeliefs(
                Twins(snrDb, modulation).DetectWith(Create(receiver, modulation, [8, 8], receiver == "lama" ? 100 : null)));
        }
    }

    // Each twin is the other's noise, so nothing linear can know it to better than a variance of 1.
    [Theory]
    [InlineData("zf", 60)]
    [InlineData("zf", 300)]
    [InlineData("mmse", 40)]
    [InlineData("mmse", 60)]
    [InlineData("mmse", 300)]
    public void A_linear_detector_admits_that_it_cannot_part_twins_and_still_hears_the_others(string receiver, double snrDb)
    {
        var sent = Twins(snrDb, Modulation.Qam64) with { Vectors = 64 };
        var result = sent.DetectWith(Create(receiver, sent.Modulation, [16]));
        Assert.Equal(0, sent.BitErrors(result, firstUser: 2));
        Assert.All(Enumerable.Range(0, sent.Vectors), vector => Assert.InRange(result.Variance[vector, 0], 0.8, 1.25));
    }

    [Theory]
    [InlineData("zf", 8, 8)]
    [InlineData("mmse", 8, 8)]
    [InlineData("mmse", 6, 8)]
    [InlineData("mmse", 10, 16)]
    [InlineData("mmse", 2, 16)]
    [InlineData("mmse", 4, 64)]
    [InlineData("mmse", 40, 16)]
    [InlineData("ep", 15, 16)]
    public void A_filter_is_not_overconfident_where_single_precision_runs_out(string receiver, int antennas, int users)
    {
        foreach (var snrDb in new[] { 40, 60, 80, 300 })
        {
            var sent = new Transmission(antennas, users, snrDb, Modulation.Qpsk) { Vectors = 1600 / users };
            var result = sent.DetectWith(Create(receiver, sent.Modulation, [antennas]));
            var calibration = Enumerable.Range(0, sent.Vectors).SelectMany(vector => sent.Labels(vector).Select((label, k) =>
                Math.Pow((result.Mean[vector, k] - sent.Constellation.Points[label]).Magnitude, 2) / result.Variance[vector, k])).Average();
            AssertFiniteBeliefs(result);
            Assert.True(calibration < 1.3, $"The calibration is {calibration} at {snrDb} dB.");
        }
    }

    [Fact]
    public void Ep_that_resolves_more_users_than_antennas_at_40_db_still_does_at_300()
    {
        var detector = Create("ep", Modulation.Qpsk, [40]);
        Transmission[] sent = [.. new[] { 40, 70, 300 }.Select(snrDb => new Transmission(40, 64, snrDb, Modulation.Qpsk) { Vectors = 8 })];
        Assert.Equal([0, 0, 0], sent.Select(each => each.BitErrors(each.DetectWith(detector))));
    }

    private static Transmission Twins(double snrDb, Modulation modulation) =>
        new(16, 4, snrDb, modulation) { Shape = h => h.SetColumn(1, h.Column(0)) };

    private static Detector Create(string receiver, Modulation modulation, int[] clusters, int? iterations = null) =>
        new(Receivers[receiver].Name, modulation, clusters, (Receivers[receiver].Options ?? new()) with { Iterations = iterations });

    private static void AssertFinite(DetectionResult result)
    {
        Assert.True(result.Mean.Cast<Complex>().All(Complex.IsFinite));
        Assert.True(result.Symbols.Cast<Complex>().All(symbol => symbol.Magnitude < 1.63));
        Assert.True(result.Variance.Cast<double>().All(variance => variance is > 0 and <= float.MaxValue));
        Assert.True(result.Llr.Cast<double>().All(double.IsFinite));
    }

    // A NaN inside a kernel would come out as an erasure, which is finite too.
    private static void AssertFiniteBeliefs(DetectionResult result)
    {
        AssertFinite(result);
        Assert.DoesNotContain(float.MaxValue, result.Variance.Cast<double>());
    }

    private static void AssertAlike(DetectionResult expected, DetectionResult actual)
    {
        Assert.All(expected.Variance.Cast<double>().Zip(actual.Variance.Cast<double>()), pair => Assert.Equal(1, pair.Second / pair.First, 1e-3));
        Assert.All(expected.Mean.Cast<Complex>().Zip(actual.Mean.Cast<Complex>()), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, 1e-3));
    }
}
