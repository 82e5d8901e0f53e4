using DbpCluster.Phy.Numerics;
using DbpCluster.Plain;
using MathNet.Numerics;

namespace DbpCluster.Phy.Tests;

public class ModulationTests
{
    public static TheoryData<Modulation> Modulations => [.. Enum.GetValues<Modulation>()];

    public static TheoryData<Modulation, bool> Denoisers => Pairs.Of(Enum.GetValues<Modulation>(), [false, true]);

    [Theory]
    [MemberData(nameof(Modulations))]
    public void Labels_are_those_of_3gpp_ts_38_211(Modulation modulation)
    {
        var constellation = Constellation.Of(modulation);
        Assert.All(constellation.Points, (point, label) =>
        {
            double S(int bit) => 1 - (2 * ((label >> (constellation.BitsPerSymbol - 1 - bit)) & 1));
            double Axis(int i) => modulation switch
            {
                Modulation.Qpsk => S(i) / Math.Sqrt(2),
                Modulation.Qam16 => S(i) * (2 - S(i + 2)) / Math.Sqrt(10),
                Modulation.Qam64 => S(i) * (4 - (S(i + 2) * (2 - S(i + 4)))) / Math.Sqrt(42),
                _ => S(i) * (8 - (S(i + 2) * (4 - (S(i + 4) * (2 - S(i + 6)))))) / Math.Sqrt(170),
            };
            Assert.InRange((point - new Complex(Axis(0), Axis(1))).Magnitude, 0, 1e-15);
        });
        Assert.Equal(1, constellation.Points.Average(point => point.MagnitudeSquared()), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Denoisers))]
    public void Posterior_moments_match_the_sum_over_all_points_at_any_precision(Modulation modulation, bool isPrecise)
    {
        var constellation = Constellation.Of(modulation);
        var (denoiser, mean, variance) =
            (Prior.For(constellation).CreateDenoiser(isPrecise), new ComplexLanes[1], new RealLanes[1]);
        foreach (var (precision, weighted) in Beliefs())
        {
            denoiser.PosteriorMoments(new([precision], [weighted]), new(variance, mean));
            var expected = PlainGmp.Moments(precision[0], weighted.In(0), constellation.Points, new double[constellation.Points.Length]);
            Assert.InRange((mean[0].In(0) - expected.Mean).Magnitude, 0, 2e-5);

            // Equation (10) subtracts two numbers near 1, whose last bit is worth 1e-7.
            Assert.Equal(expected.Variance, variance[0][0], 1e-7 + (1e-4 * expected.Variance));
        }
    }

    // The denoiser of square QAM leaves out the levels that count in no lane, for a batch of users at a time.
    [Theory]
    [MemberData(nameof(Modulations))]
    public void A_beliefs_moments_do_not_depend_on_the_other_lanes_and_users(Modulation modulation)
    {
        var denoiser = Prior.For(Constellation.Of(modulation)).CreateDenoiser();
        var beliefs = Beliefs().ToArray();
        new Random(1).Shuffle(beliefs);
        var users = beliefs.Length / Lanes.Count;
        var all = new Moments(new RealLanes[users], new ComplexLanes[users]);
        (RealLanes Precision, ComplexLanes WeightedMean)[][] ofUser = [.. beliefs.Chunk(Lanes.Count).Take(users)];
        denoiser.PosteriorMoments(
            new(
                Array.ConvertAll(ofUser, user => LaneValues.Reals(lane => user[lane].Precision[0])),
                Array.ConvertAll(ofUser, user => LaneValues.Complexes(lane => user[lane].WeightedMean.In(0)))),
            all);

        var alone = new Moments(new RealLanes[1], new ComplexLanes[1]);
        foreach (var (at, (precision, weighted)) in beliefs.Take(users * Lanes.Count).Index())
        {
            var (user, lane) = Math.DivRem(at, Lanes.Count);
            denoiser.PosteriorMoments(new([precision], [weighted]), alone);
            Assert.Equal((alone.Mean[0].In(0), alone.Variance[0][0]), (all.Mean[user].In(lane), all.Variance[user][lane]));
        }
    }

    [Theory]
    [MemberData(nameof(Modulations))]
    public void Llrs_match_the_sum_over_all_points_at_any_precision(Modulation modulation)
    {
        var constellation = Constellation.Of(modulation);
        var (demapper, llrs) = (new Demapper(constellation), new RealLanes[constellation.BitsPerSymbol]);
        foreach (var (precision, weighted) in Beliefs())
        {
            demapper.Demap(new([precision], [weighted]), llrs);

            // An LLR is a difference of log weights, each as large as the belief's two parts.
            var tolerance = 1e-5 + (1e-6 * (precision[0] + weighted.In(0).Magnitude));
            Assert.All(
                PlainDemapper.Demap(precision[0], weighted.In(0), constellation),
                (expected, bit) => Assert.Equal(expected, llrs[bit][0], tolerance));
        }
    }

    [Fact]
    public void The_gaussian_prior_adds_a_precision_of_one()
    {
        var (mean, variance) = (new ComplexLanes[1], new RealLanes[1]);
        Prior.Gaussian.CreateDenoiser()
            .PosteriorMoments(new([new RealLanes(3)], [LaneValues.Complexes(_ => new Complex(2, -6))]), new(variance, mean));
        Assert.Equal((new Complex(0.5, -1.5), 0.25f), (mean[0].In(0), variance[0][0]));
    }

    // No opinion, then precisions from 1e-20 to 1e20 with means inside the constellation and far outside it.
    private static IEnumerable<(RealLanes Precision, ComplexLanes WeightedMean)> Beliefs() => (
        from precision in Generate.LogSpaced(41, -20, 20).Concat(Generate.LogSpaced(20, -0.3, 3.3))
        from mean in Transmission.Gaussian(8, 1, (int)(100 * Math.Log(precision))).Enumerate().Append(new Complex(40, -900))
        select (new RealLanes((float)precision), LaneValues.Complexes(_ => mean * precision))).Prepend(default);
}
