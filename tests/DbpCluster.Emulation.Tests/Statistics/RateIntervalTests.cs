using DbpCluster.Emulation.Statistics;
using DbpCluster.Phy;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Radio;
using DbpCluster.Phy.Scoring;
using MathNet.Numerics.Distributions;

namespace DbpCluster.Emulation.Tests.Statistics;

public class RateIntervalTests
{
    private const int Trials = 1000;

    private static readonly FrameFormat Uncoded = new(Constellation.Of(Modulation.Qpsk), 1, 5000, new NoCode());
    private static readonly FrameFormat Coded = new(Constellation.Of(Modulation.Qpsk), 1, 5000, new ConvolutionalCode());

    // A frame has a Poisson number of bursts, each of a geometric length. Three standard errors of a 95% share are 2.1%.
    [Theory]
    [InlineData(10, 0.1, 1)]
    [InlineData(10, 20, 1)]
    [InlineData(3, 20, 1)]
    [InlineData(10, 2, 6)]
    [InlineData(100, 0.1, 6)]
    [InlineData(200, 0.02, 6)]
    [InlineData(100, 3, 6)]
    public void The_interval_holds_the_true_rate_in_95_of_100_runs(int frames, double burstsPerFrame, double burstLength)
    {
        var (random, format) = (new Random(frames), burstLength > 1 ? Coded : Uncoded);
        var truth = burstsPerFrame * burstLength / format.BlockBits;
        var held = Enumerable.Range(0, Trials).Select(_ => Interval(Count(format, Enumerable.Range(0, frames).Select(_ =>
                Geometric.Samples(random, 1 / burstLength).Take(Poisson.Sample(random, burstsPerFrame)).Sum()))))
            .Count(interval => interval.Low <= truth && truth <= interval.High);

        // With few events an exact interval is cautious, as counts are whole. With many it must not be.
        Assert.InRange((double)held / Trials, 0.929, frames >= 100 && burstsPerFrame >= 1 ? 0.971 : 1);
    }

    [Fact]
    public void With_many_errors_it_is_the_mean_and_students_t_standard_errors()
    {
        // The frames' mean is 1000 and their standard deviation 100·√(30/29). The quantile t(29) is 2.045.
        var counts = Count(Uncoded, Enumerable.Range(0, 30).Select(frame => frame % 2 == 0 ? 900 : 1100));
        var (interval, standardError) = (Interval(counts), 100 / Math.Sqrt(29) / 10_000);
        Assert.Equal(standardError, counts.StandardError, 1e-12);
        Assert.Equal(2.045, (interval.High - interval.Low) / 2 / standardError, 0.03);
        Assert.Equal(0.1, (interval.High + interval.Low) / 2, 0.1 * standardError);
    }

    [Fact]
    public void No_errors_give_zero_and_the_poisson_bound_and_one_frame_gives_no_bound()
    {
        var interval = Interval(Count(Uncoded, new int[100]));
        Assert.Equal(0, interval.Low);
        Assert.Equal(3.689e-6, interval.High, 1e-9);
        Assert.Equal(new RateInterval(0, 1), Interval(Count(Uncoded, [5])));
        Assert.Equal(new RateInterval(0, 1), Interval(new ErrorCounts()));
    }

    [Fact]
    public void A_decoders_first_error_does_not_lower_the_upper_end() =>
        Assert.True(Interval(Count(Coded, [1, .. new int[99]])).High > Interval(Count(Coded, new int[100])).High);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(7, 7)]
    [InlineData(10_000, 0)]
    [InlineData(10_000, 10_000)]
    public void Two_frames_of_any_kind_give_an_interval_round_their_rate(int first, int second)
    {
        var counts = Count(Uncoded, [first, second]);
        var interval = Interval(counts);
        Assert.InRange(interval.Low, 0, counts.Ber);
        Assert.InRange(interval.High, counts.Ber, 1);
    }

    [Fact]
    public void Frames_add_up_by_block_by_user_and_by_opinion()
    {
        var format = new FrameFormat(Constellation.Of(Modulation.Qam16), 3, 256, new ConvolutionalCode());
        var counts = new ErrorCounts().With(new([4, 0, 1], 30, 700, 768), format)
            .With(new([2, 0, 0], 10, 300, 232), format, degraded: true);
        Assert.Equal((2, 6 * 506, 7, 6, 3), (counts.Frames, counts.Bits, counts.BitErrors, counts.Blocks, counts.BlockErrors));
        Assert.Equal((40.0 / (6 * 1024), 1.0, 1L), (counts.UncodedBer, counts.Calibration!.Value, counts.DegradedFrames));
        Assert.Equal([6, 0, 1], counts.UserBitErrors);
    }

    private static RateInterval Interval(ErrorCounts counts) => RateInterval.OfBits(counts, fadeErrors: 0);

    private static ErrorCounts Count(FrameFormat format, IEnumerable<int> errors) =>
        errors.Aggregate(new ErrorCounts(), (counts, frame) => counts.With(new FrameScore([frame], frame, 0, 0), format));
}
