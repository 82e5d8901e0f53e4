using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;

namespace DbpCluster.Emulation.Tests.Statistics;

public class TargetCrossingTests
{
    [Theory]
    [InlineData(1e-3, 2.0)]
    [InlineData(1e-2, 0.0)]
    [InlineData(1e-4, 4.0)]
    [InlineData(1e-5, 4.5)]
    [InlineData(0.02, null)]
    [InlineData(1e-7, null)]
    public void The_crossing_is_linear_in_log_ber_and_never_beyond_the_points_with_errors(double target, double? expected)
    {
        var found = TargetCrossing.Of(
            [Point(5, 1e-6), Point(0, 1e-2), Point(6, 0), Point(4, 1e-4), new("unrun", 1)], Target.Ber(target));
        Assert.Equal(expected, found is null ? null : Math.Round(found.SnrDb, 9));
    }

    // 100 and 10,000 independent errors are known to 19.6% and 1.96%. Half way, at 2 dB a decade, that is 0.094 dB.
    [Fact]
    public void The_interval_follows_from_those_of_the_two_points()
    {
        var found = TargetCrossing.Of([Point(0, 1e-4), Point(4, 1e-6)], Target.Ber(1e-5))!;
        Assert.Equal(0.094, found.SnrDb - found.Low!.Value, 0.01);
        Assert.Equal(0.094, found.High!.Value - found.SnrDb, 0.01);
    }

    [Fact]
    public void A_curve_that_rises_again_crosses_where_it_first_falls_and_a_floor_not_at_all()
    {
        Assert.Equal(1, TargetCrossing.Crossing([(0, 1e-2), (2, 1e-4), (4, 1e-2), (6, 1e-4)], 1e-3)!.Value, 1e-9);
        Assert.Null(TargetCrossing.Crossing([(0, 1e-3), (2, 1e-3)], 1e-3));
        Assert.Null(TargetCrossing.Crossing([(0, 1e-4), (2, 1e-2)], 1e-3));
    }

    /// <summary>10^8 bits, with the spread between frames that independent errors have.</summary>
    private static PointResult Point(double snrDb, double ber)
    {
        const int Frames = 10_000;
        var errors = (long)Math.Round(ber * 1e8);
        var squares = errors + ((double)errors * errors / Frames);
        ErrorCounts counts = new() { Frames = Frames, Bits = 100_000_000, BitErrors = errors, SquaredFrameErrors = squares };
        return new("r", snrDb) { Counts = counts };
    }
}
