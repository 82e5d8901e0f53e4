using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Coding.Ldpc;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using DbpCluster.Plain;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Tests;

/// <summary>The steps of a further pass, each against its plain form.</summary>
public class FeedbackKernelTests
{
    public static TheoryData<Modulation> Modulations => [.. Enum.GetValues<Modulation>()];

    [Theory]
    [MemberData(nameof(Modulations))]
    public void Moments_and_extrinsic_llrs_match_the_sums_over_all_points(Modulation modulation)
    {
        var (constellation, random) = (Constellation.Of(modulation), new Random(1));
        var (demapper, llrs) = (new Demapper(constellation), new RealLanes[constellation.BitsPerSymbol]);
        foreach (var size in new[] { 0, 0.1, 1, 3, 10, 30 })
        {
            double[] priors = [.. llrs.Select(_ => (double)(float)(size * ((2 * random.NextDouble()) - 1)))];
            RealLanes[] inLanes = [.. priors.Select(prior => new RealLanes((float)prior))];
            var weighted = LaneValues.Complexes(_ => new Complex(3, -7));

            var mean = new SoftMapper(constellation).Map(inLanes, out var variance);
            demapper.Demap(new([new RealLanes(10)], [weighted]), llrs, inLanes);

            var expected = PlainDemapper.Map(priors, constellation);
            Assert.InRange((expected.Mean - mean.In(0)).Magnitude, 0, 1e-5);
            Assert.Equal(expected.Variance, variance[0], 1e-5);
            Assert.All(
                PlainDemapper.Demap(10, weighted.In(0), constellation, priors),
                (llr, bit) => Assert.Equal(llr, llrs[bit][0], 1e-4));
        }
    }

    [Theory]
    [MemberData(nameof(Modulations))]
    public void Infinite_llrs_give_the_point_itself(Modulation modulation)
    {
        var constellation = Constellation.Of(modulation);
        Assert.All(constellation.Points, (point, label) =>
        {
            RealLanes[] llrs = [.. Enumerable.Range(1, constellation.BitsPerSymbol).Select(bit => new RealLanes(
                ((label >> (constellation.BitsPerSymbol - bit)) & 1) == 0 ? float.PositiveInfinity : float.NegativeInfinity))];
            Assert.InRange((new SoftMapper(constellation).Map(llrs, out var variance).In(0) - point).Magnitude, 0, 1e-6);
            Assert.InRange(variance[0], 0, 1e-12);
        });
    }

    [Theory]
    [InlineData(8)]
    [InlineData(3)]
    public void A_belief_is_that_of_l_mmse_with_the_other_users_priors_alone(int antennas)
    {
        const float Noise = 0.3f;
        float[] variances = [1, 1e-4f, 0.4f, 0.02f, 1.7f];
        var (users, rows) = (variances.Length, Math.Min(antennas, variances.Length));
        var (h, y) = (Transmission.Gaussian(antennas, users, 1), Transmission.Gaussian(antennas, 1, 2));
        var means = Transmission.Gaussian(users, 1, 3);
        var setup = new DetectorSetup(users, Prior.Gaussian, Settings.None) { ClusterAntennas = antennas };
        var (precision, weighted) = (new RealLanes[users], new ComplexLanes[users]);
        static ComplexLanes[] InEachLane(Matrix<Complex> matrix) => LaneValues.Pack(Enumerable.Repeat(matrix, Lanes.Count));
        ComplexLanes[] Model(Matrix<Complex> matrix) => InEachLane(rows < users ? matrix : h.ConjugateTranspose() * matrix);

        new SoftCanceller(users, rows, ILinearFilter.For(setup)).Detect(
            Model(h), new(new(Noise), antennas), Model(y),
            new([.. variances.Select(variance => new RealLanes(variance))], InEachLane(means)), new(precision, weighted));

        for (var user = 0; user < users; user++)
        {
            var others = h.RemoveColumn(user);
            var theirs = CreateMatrix.DenseOfDiagonalArray([.. variances.Where((_, k) => k != user).Select(one => (Complex)one)]);
            var covariance =
                (others * theirs * others.ConjugateTranspose()) + (Noise * CreateMatrix.DenseIdentity<Complex>(antennas));
            var filter = covariance.Solve(h.Column(user));
            Assert.Equal(1, precision[user][0] / filter.ConjugateDotProduct(h.Column(user)).Real, 1e-3);
            var expected = filter.ConjugateDotProduct((y - (others * means.RemoveRow(user))).Column(0));
            Assert.InRange((weighted[user].In(0) - expected).Magnitude, 0, 1e-3 * expected.Magnitude);
        }
    }

    [Theory]
    [InlineData(1, 14, 256)]
    [InlineData(3, 0, 300)]
    [InlineData(1, 28, 2001)]
    public void The_crc_holds_only_for_the_block_sent_whose_soft_output_restores_erased_bits(int table, int mcs, int symbols)
    {
        const int User = 5, Lane = 2;
        var (code, random) = (new LdpcCode(Mcs.Of(table, mcs), iterations: 20), new Random(mcs));
        var sent = new byte[symbols * code.Constellation.BitsPerSymbol];
        var (bits, decided) =
            (random.GetItems<byte>([0, 1], code.BlockBits(sent.Length)), new byte[3 * code.BlockBits(sent.Length)]);
        code.Encode(bits, sent, User);
        var (decoder, posteriors) = ((ISoftDecoder)code.CreateDecoder(sent.Length), new RealLanes[sent.Length]);
        bool Decode(Func<byte, int, float> llr) =>
            decoder.Decode(
                [.. sent.Select((bit, at) => new RealLanes(llr(bit, at)))], [Lane], User - Lane, decided, posteriors)[0];

        Assert.True(Decode((bit, at) => at % 101 == 0 ? 0 : 8 - (16 * bit)));
        Assert.Equal(bits, decided[(Lane * bits.Length)..]);
        Assert.All(sent, (bit, at) => Assert.True(posteriors[at][Lane] * (1 - (2 * bit)) > 100));
        Assert.False(Decode((_, _) => (4 * random.NextSingle()) - 2));
        Assert.False(Decode((_, _) => 0));
        Assert.All(posteriors, llr => Assert.Equal(0, llr[Lane], 0.0));
    }
}
