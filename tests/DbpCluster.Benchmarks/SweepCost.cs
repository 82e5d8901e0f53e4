using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>What a sweep costs beyond its frames: time a point, and memory and the report's size for many points.</summary>
internal static class SweepCost
{
    private const string Tiny = "--set antennas=6 --set users=2 --set frame_symbols=16 --set snr_db=0 --frames 1";

    public static string Measure()
    {
        var times = new TextTable("<mode", "<system", "a point of one frame\nms", "a frame\nms", "overhead\nms");
        foreach (var mode in new[] { "local", "cluster" })
        {
            foreach (var (system, keys) in new[] { ("6 x 2", Tiny), ("120 x 16", "--set snr_db=0 --frames 1") })
            {
                var point = new DbpRun(2, $"run --mode {mode} {keys} {Seeds(300)}").MillisecondsBetweenPoints;
                var steady = new DbpRun(
                    2, $"run --mode {mode} {keys.Replace("--frames 1", "--frames 100", StringComparison.Ordinal)} {Seeds(4)}");
                var frame = steady.Points.Min(one => 1e3 * one.Seconds / one.Counts.Frames);
                times.Add(mode, system, Amount(point), Amount(frame), Amount(point - frame));
            }
        }

        var sizes = new TextTable("points", "peak memory\nMB", "report\nMB");
        foreach (var points in new[] { 1_000, 10_000 })
        {
            var run = new DbpRun(2, $"run --mode local {Tiny} {Seeds(points)}");
            sizes.Add(Count(points), Amount(run.PeakMegabytes), Amount(run.ReportMegabytes));
        }

        return $"A sweep over seeds, in which each point has a scenario of its own, on two cores\n{times}\n{sizes}";
    }

    private static string Seeds(int count) => $"--sweep seed=[{string.Join(',', Enumerable.Range(1, count))}]";
}
