using CsCheck;
using DbpCluster.Emulation.Statistics;

namespace DbpCluster.Emulation.Tests.Statistics;

public class LatencyHistogramTests
{
    // From 3 microseconds to 53 minutes.
    private static readonly Gen<TimeSpan> Latency =
        Gen.Int[0, 9000].Select(power => TimeSpan.FromTicks((long)Math.Pow(10, 1.5 + (power / 1000.0))));

    [Fact]
    public void A_percentile_is_within_one_percent_of_the_sorted_samples() =>
        Latency.Array[1, 300].ForAll(100, latencies =>
        {
            var histogram = new LatencyHistogram();
            Array.ForEach(latencies, histogram.Add);
            Array.Sort(latencies);
            foreach (var share in new[] { 0.5, 0.99, 1 })
            {
                var exact = latencies[(int)Math.Ceiling(share * latencies.Length) - 1].TotalMilliseconds;
                Assert.Equal(1, histogram.PercentileMs(share)!.Value / exact, 0.01);
            }
        });

    [Fact]
    public void There_is_no_percentile_of_nothing_and_extremes_land_at_the_ends()
    {
        var histogram = new LatencyHistogram();
        Assert.Null(histogram.PercentileMs(0.5));
        histogram.Add(TimeSpan.Zero);
        histogram.Add(TimeSpan.MaxValue);
        Assert.InRange(histogram.PercentileMs(0.5)!.Value, 0, 0.002);
        Assert.InRange(histogram.PercentileMs(1)!.Value, TimeSpan.FromHours(5).TotalMilliseconds, double.MaxValue);
    }
}
