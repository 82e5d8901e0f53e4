using DbpCluster.Emulation.Statistics;
using DbpCluster.Phy;
using DbpCluster.Phy.Coding;
using DbpCluster.Phy.Radio;

namespace DbpCluster.Emulation.Tests.Statistics;

public class BlockIntervalTests
{
    private const int Users = 8, Frames = 40, Runs = 400;

    /// <summary>With the chance <paramref name="together"/> all of a frame's blocks share one fate.</summary>
    [Theory]
    [InlineData(0.005, 0)]
    [InlineData(0.1, 0)]
    [InlineData(0.5, 0.5)]
    [InlineData(0.995, 0)]
    [InlineData(0.02, 1)]
    [InlineData(0.1, 0.5)]
    [InlineData(0.97, 1)]
    public void The_interval_covers_the_true_rate_also_where_blocks_fail_together(double rate, double together)
    {
        var (random, format) = (new Random(1), new FrameFormat(Constellation.Of(Modulation.Qpsk), Users, 16, new NoCode()));
        var intervals = Enumerable.Range(0, Runs).Select(_ =>
        {
            var counts = new ErrorCounts();
            for (var frame = 0; frame < Frames; frame++)
            {
                double? fate = random.NextDouble() < together ? random.NextDouble() : null;
                counts = counts.With(new(
                    [.. Enumerable.Range(0, Users).Select(_ => (fate ?? random.NextDouble()) < rate ? 1 : 0)], 0, 0, 0), format);
            }

            return RateInterval.OfBlocks(counts, fadeErrors: together * Users);
        }).ToList();

        Assert.InRange(intervals.Count(interval => interval.Low <= rate && rate <= interval.High), 0.93 * Runs, Runs);

        // It says something: it is narrower than six standard errors of one block a frame, or than the bound for no event.
        var widest = Math.Max(6 * Math.Sqrt(rate * (1 - rate) / Frames), 6.0 / Frames);
        Assert.InRange(intervals.Average(interval => interval.High - interval.Low), 0, widest);
    }
}
