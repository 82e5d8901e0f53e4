namespace DbpCluster.Benchmarks;

/// <summary>What ten times the size costs, what a process holds, and how soon it starts.</summary>
internal static class Scaling
{
    public static string Measure()
    {
        var table = new Ceilings();
        table.Add("gmp's time, ten times the antennas", Growth("antennas: 1200"), 12);
        table.Add("gmp's time, ten times the users", Growth("users: 160"), 12);

        var few = new DbpRun(2, $"run --mode local {DbpRun.Sweep("per-user", points: 4, frames: 600)}");
        var many = new DbpRun(2, $"run --mode local {DbpRun.Sweep("per-user", points: 4, frames: 6000)}");
        table.Add("a point's time, ten times the frames", many.PointSeconds / few.PointSeconds, 12);
        table.Add("peak memory, ten times the frames", many.PeakMegabytes / few.PeakMegabytes);
        var usual = new DbpRun(2, "fusion --listen 127.0.0.1:0", antennas: 3);
        table.Add("largest process of the default scenario, MB", usual.PeakMegabytes, 300);
        table.Add("first frame counted, cluster, s", StartUp("cluster"), 5);
        table.Add("first frame counted, local, s", StartUp("local"), 1.5);
        table.Add("default run, first point's time a vector over its last's", FirstOverLast(), 2);
        return $"Growth, memory and start-up, on two cores\n{table}";
    }

    private static double Growth(string keys)
    {
        var (large, small) = (Workload.Gmp(keys).Detector, Workload.Gmp().Detector);
        var (first, second) = Timing.Alternate(() => Timing.Mean(() => large.Run(), 1), () => Timing.Mean(() => small.Run(), 10), rounds: 101);
        return first / second;
    }

    // The median of five.
    private static double FirstOverLast() => Enumerable.Range(0, 5).Select(_ => new DbpRun(2, "run").Points)
        .Select(points => points[0].Seconds / points[0].Vectors / (points[^1].Seconds / points[^1].Vectors)).Order().ElementAt(2);

    // The median of three.
    private static double StartUp(string mode) =>
        Enumerable.Range(0, 3).Select(_ => new DbpRun(2, $"run --mode {mode} --frames 1").FirstPointSeconds).Order().ElementAt(1);
}
