using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Flat;
using DbpCluster.Phy.Channels.Stored;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics;

namespace DbpCluster.Phy.Tests;

/// <summary>The channel models, the noise and the pilots, against their definitions.</summary>
public class RadioChainTests
{
    private const int Antennas = 6, Users = 3, Draws = 4096;

    // Four standard errors of a mean of unit variance.
    private static readonly double Tolerance = 4 / Math.Sqrt(Draws);

    private static readonly Dictionary<string, ChannelModel> Models = new()
    {
        ["rayleigh"] = new RayleighChannel(),
        ["correlated"] = new CorrelatedChannel(0.8),
        ["rician"] = new RicianChannel(6),
        ["file"] = new SampledChannel(new(Stored(users: 5), Normalization.Matrix, Antennas, DrawsPerFrame: 8)),
    };

    public static TheoryData<string, bool> ModelsAndPilots => Pairs.Of(Models.Keys, [false, true]);

    [Theory]
    [InlineData("rayleigh")]
    [InlineData("correlated")]
    [InlineData("rician")]
    public void Antennas_are_correlated_as_the_model_says_and_users_are_not(string model)
    {
        var h = Observe(Link(Models[model])).H;
        var direct = 1 / (1 + Math.Pow(10, -0.6));
        for (var n = 0; n < Antennas; n++)
        {
            var steering = Integrate.OnClosedInterval(angle => Math.Cos(Math.PI * n * Math.Sin(angle)), -Math.PI / 3, Math.PI / 3) * 1.5 / Math.PI;
            var expected = n == 0 ? 1 : model switch { "rayleigh" => 0, "correlated" => Math.Pow(0.8, n), _ => direct * steering };
            Assert.InRange((h.Select(m => m[n, 1] * m[0, 1].Conjugate()).Mean() - expected).Magnitude, 0, Tolerance);
            Assert.Equal(1, h.Average(m => m[n, 2].MagnitudeSquared()), Tolerance);
            var (first, second) = (h.Select(m => m[n, 0]).Mean(), h.Select(m => m[n, 1]).Mean());
            Assert.InRange(h.Select(m => (m[n, 0] - first) * (m[n, 1] - second).Conjugate()).Mean().Magnitude, 0, Tolerance);
        }
    }

    [Fact]
    public void A_pure_line_of_sight_is_a_steering_vector_within_60_degrees()
    {
        var h = Observe(Link(new RicianChannel(200))).H;
        Assert.All(h, m => Assert.InRange((m[5, 0] - Complex.Pow(m[1, 0], 5)).Magnitude, 0, 1e-4));
        double[] degrees = [.. h.Select(m => double.RadiansToDegrees(Math.Asin(m[1, 0].Phase / Math.PI)))];
        Assert.InRange(degrees.Min(), -60.001, -59.5);
        Assert.InRange(degrees.Max(), 59.5, 60.001);
    }

    [Theory]
    [InlineData(-100)]
    [InlineData(7)]
    [InlineData(80)]
    public void The_noise_variance_is_the_users_over_the_snr(double snrDb)
    {
        var link = Link(new AwgnChannel(), snrDb);
        var (h, y) = Observe(link);
        var gain = h[0][0, 0].Real;
        var expected = Users / Math.Pow(10, snrDb / 10) * gain * gain;
        Assert.All(h[^1].Enumerate(), entry => Assert.Equal(gain, entry));
        Assert.Equal(1, link.NoiseVariance / expected, 1e-6);
        Assert.Equal(1, y.SelectMany(v => v).Average(sample => (sample - (Users * gain)).MagnitudeSquared()) / expected, Tolerance);
    }

    [Theory]
    [MemberData(nameof(ModelsAndPilots))]
    public void H_and_y_depend_on_neither_the_partition_nor_the_slicing(string model, bool pilots)
    {
        var link = Link(Models[model], pilots: pilots, coherence: 5);
        var whole = Observe(link, vectors: 38, coherence: 5);
        var part = Observe(link, vectors: 13, coherence: 5, new BatchPlace(Frame: 0, FirstVector: 25), firstAntenna: 2, antennas: 3);
        Assert.Equal(whole.H[5..].Select(h => h.SubMatrix(2, 3, 0, Users).ToArray()), part.H.Select(h => h.ToArray()));
        Assert.Equal(whole.Y[25..].Select(y => y[2..5]), part.Y);
        Assert.NotEqual(whole.H[0], whole.H[1]);
        Assert.NotEqual(whole.H[0], Observe(link, vectors: 5, coherence: 5, new BatchPlace(Frame: 1, 0)).H[0]);
    }

    [Fact]
    public void A_power_spread_is_even_in_db_at_a_mean_of_one()
    {
        var h = Observe(Link(new RayleighChannel(), spreadDb: 20)).H;
        Assert.All([1, 0.1, 0.01], (ratio, k) => Assert.Equal(1, h.Average(m => m[0, k].MagnitudeSquared()) / (ratio * 3 / 1.11), Tolerance));
        Assert.Equal([1.0], DropSource.SpreadPowers(1, 20));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    public void The_pilots_error_is_that_of_l_mmse_and_joins_the_noise(double snrDb)
    {
        var link = Link(new RayleighChannel(), snrDb, spreadDb: 10, pilots: true);
        var (truth, estimate) = (Observe(Link(new RayleighChannel(), snrDb, spreadDb: 10)), Observe(link));
        var noise = Users / Math.Pow(10, snrDb / 10);
        double[] errors = [.. DropSource.SpreadPowers(Users, 10).Select(power => 1 / ((1 / power) + (Users / noise)))];
        Assert.All(errors, (error, k) =>
            Assert.Equal(1, truth.H.Zip(estimate.H, (a, b) => (a[3, k] - b[3, k]).MagnitudeSquared()).Average() / error, Tolerance));
        Assert.Equal(1, link.NoiseVariance / (noise + errors.Sum()), 1e-6);
        Assert.Equal(truth.Y, estimate.Y);
    }

    [Fact]
    public void A_stream_has_its_users_power_and_its_pilots_noise()
    {
        var model = new AwgnChannel();
        Matrix Estimate(DataStream[] streams, double[] powers) => Observe(
            new RadioChain(model, new(model, streams, powers, snrDb: 0, seed: 1), new(1, 1), pilots: true, seed: 1), vectors: 1).H[0];

        var usual = Estimate(DataStream.Of(Users), [2, 0.5, 0.5]);
        var turned = Estimate([new(User: 1, Pilot: 2), new(User: 0, Pilot: 0), new(User: 1, Pilot: 1)], [2, 0.5]);

        Assert.All([2, 0, 1], (column, stream) => Assert.Equal(usual.Column(column), turned.Column(stream)));
        Assert.NotEqual(usual.Column(1), usual.Column(2));
    }

    [Theory]
    [InlineData("File")]
    [InlineData("UserMean")]
    [InlineData("User")]
    [InlineData("Matrix")]
    [InlineData("None")]
    public void A_stored_channel_takes_each_sample_once_in_a_pass_and_is_scaled_as_asked(string name)
    {
        var (stored, normalization) = (Stored(Users), Enum.Parse<Normalization>(name));
        var link = Link(new SampledChannel(new(stored, normalization, Antennas, DrawsPerFrame: 3)), snrDb: 0);
        var h = Observe(link, vectors: 3, place: new BatchPlace(Frame: 1, 0)).H;

        Matrix[] samples = [.. Enumerable.Range(0, 3).Select(sample => Sample(sample, Users))];
        var meanPowers = samples.Select(sample => sample.ColumnNorms(2).PointwisePower(2) / (3 * Antennas))
            .Aggregate((a, b) => a + b);

        // The detectors get H and N0 after a common gain.
        var gain = Math.Sqrt(link.NoiseVariance / Users);
        Assert.All(samples, sample =>
        {
            var expected = normalization switch
            {
                Normalization.File => sample / Math.Sqrt(meanPowers.Average()),
                Normalization.UserMean => sample.MapIndexed((_, user, entry) => entry / Math.Sqrt(meanPowers[user])),
                Normalization.User => sample.NormalizeColumns(2) * Math.Sqrt(Antennas),
                Normalization.Matrix => sample * (Math.Sqrt(Antennas * Users) / sample.FrobeniusNorm()),
                _ => sample,
            } * gain;
            LaneValues.AssertClose(expected, h.MinBy(matrix => (matrix - expected).FrobeniusNorm())!, 1e-6);
        });
    }

    [Fact]
    public void From_a_file_with_more_users_every_choice_of_different_ones_is_as_likely()
    {
        var h = Observe(Link(new SampledChannel(new(Stored(users: 5), Normalization.User, Antennas, Draws)))).H;
        Matrix[] samples = [.. Enumerable.Range(0, 3).Select(sample => Sample(sample, 5).NormalizeColumns(2) * Math.Sqrt(Antennas))];
        int[][] chosen =
        [
            .. h.Select(matrix => matrix.EnumerateColumns().Select(column => Enumerable.Range(0, 5)
                .Single(k => samples.Any(sample => (sample.Column(k) - column).L2Norm() < 1e-5))).ToArray()),
        ];
        Assert.All(chosen, users => Assert.Distinct(users));
        var counts = chosen.CountBy(users => string.Concat(users)).ToList();
        Assert.Equal(5 * 4 * 3, counts.Count);
        Assert.All(counts, count => Assert.Equal(Draws / 60.0, count.Value, 4 * Math.Sqrt(Draws / 60.0)));
    }

    private static RadioChain Link(ChannelModel model, double snrDb = 10, double spreadDb = 0, bool pilots = false, int coherence = 1) =>
        new(model, new DropSource(model, DataStream.Of(Users), DropSource.SpreadPowers(Users, spreadDb), snrDb, seed: 1),
            new FrameGrid(1 << 16, coherence), pilots, seed: 1);

    // Every user sends 1.
    private static (Matrix[] H, Complex[][] Y) Observe(
        RadioChain link, int vectors = Draws, int coherence = 1, BatchPlace place = default, int firstAntenna = 0,
        int antennas = Antennas)
    {
        var cluster = new Observation(new LaneLayout(vectors, coherence), antennas, Users);
        var symbols = new LaneArray(cluster.Layout, Field.Complex(Users));
        symbols.Write(LaneValues.Floats(Enumerable.Repeat(Complex.One, Users)), stride: 0);
        link.Into(cluster, firstAntenna).Observe(place, symbols);
        return (
            [.. cluster.Channel.Complexes().Chunk(antennas * Users).Select(entries => Matrix.Build.DenseOfRowMajor(antennas, Users, entries))],
            [.. cluster.Received.Complexes().Chunk(antennas)]);
    }

    // At a ray tracer's scale, with users of unlike strength.
    private static Matrix Sample(int sample, int users) =>
        Transmission.Gaussian(Antennas, users, 77 * sample).MapIndexed((_, k, entry) => entry * 1e-6 * (1 + k + sample));

    private static HeldRows Stored(int users)
    {
        var all = Sample(0, users).Append(Sample(1, users)).Append(Sample(2, users));
        var rms = all.FrobeniusNorm() / Math.Sqrt(Antennas * all.ColumnCount);
        float[] amplitudes = [.. all.ColumnNorms(2).Select(norm => (float)(norm / Math.Sqrt(Antennas) / rms))];
        return new HeldRows(
            users, 0, rms, amplitudes, LaneValues.Floats((all.NormalizeColumns(2) * Math.Sqrt(Antennas)).ToRowMajorArray()));
    }
}
