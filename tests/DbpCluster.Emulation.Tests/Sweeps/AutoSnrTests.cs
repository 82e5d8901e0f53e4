using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Emulation.Sweeps;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Sweeps;

/// <summary>The search on made-up curves, whose crossings are known.</summary>
public class AutoSnrTests
{
    private const long Bits = 1_000_000;

    [Theory]
    [InlineData(0, 0.8)]
    [InlineData(3.3, 3)]
    [InlineData(35, 0.1)]
    [InlineData(-40, 0.5)]
    [InlineData(120, 0.5)]
    public void It_brackets_the_target_within_a_decibel_wherever_that_lies(double crossing, double decadesPerDb)
    {
        var points = Search(snr => Math.Min(1e-3 * Math.Pow(10, (crossing - snr) * decadesPerDb), 0.5));
        var beyond = points.FindIndex(point => point.Counts.Ber <= 1e-3);

        Assert.InRange(beyond, 3, points.Count - 1);
        Assert.InRange(points[beyond].SnrDb - points[beyond - 1].SnrDb, 0.25, 1);
        Assert.Equal(crossing, TargetCrossing.Of(points, Target.Ber(1e-3))!.SnrDb, 0.05);
    }

    [Theory]
    [InlineData(0.02, 12)]
    [InlineData(0.5, AutoSnr.MostPoints)]
    [InlineData(0, 12)]
    public void It_ends_on_a_curve_that_never_crosses(double ber, int mostPoints)
    {
        var points = Search(_ => ber);

        Assert.InRange(points.Count, 2, mostPoints);
        Assert.All(points, point => Assert.InRange(point.SnrDb, -100, 300));
    }

    private static List<PointResult> Search(Func<double, double> ber)
    {
        var (scenario, points) = (Parse("snr_db: auto"), new List<PointResult>());
        while (AutoSnr.Next(scenario, points) is { } snr)
        {
            Assert.DoesNotContain(points, point => point.SnrDb == snr);
            var errors = (long)(ber(snr) * Bits);
            var counts =
                new ErrorCounts { Frames = 100, Bits = Bits, BitErrors = errors, SquaredFrameErrors = errors * (errors / 100.0) };
            points = [.. points.Append(new PointResult("gmp", snr) { Counts = counts }).OrderBy(point => point.SnrDb)];
        }

        return points;
    }
}
