using DbpCluster.Nodes.Protocol;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>Whole coded runs of the real command, beside NumPy, each other and a bare stream.</summary>
internal static class RunRatios
{
    public static string Measure(NumPyPeers numpy)
    {
        static double Local(int cores, int points, int frames) =>
            new DbpRun(cores, $"run --mode local --threads {cores} {DbpRun.Sweep("per-user", points, frames)}").Microseconds;

        // NumPy's time is its best of many calls, so ours is the best of many short points.
        var link = Local(1, points: 60, frames: 150);
        var (twoThreads, oneThread) = Timing.Alternate(() => Local(2, points: 3, frames: 1600), () => Local(1, points: 3, frames: 800), rounds: 5);
        var cluster = new DbpRun(2, $"run {DbpRun.Sweep("per-user", points: 10, frames: 2000)}").Microseconds;
        var local = Local(2, points: 10, frames: 2000);
        var perSumNode = new DbpRun(2, $"run {DbpRun.Sweep("per-sn", points: 12, frames: 150)}");
        var bytes = perSumNode.Points[0].PayloadBytesPerVector!.Value;
        var point = new Workload("exchange: per-sn").Point;
        var packet = (int)Math.Min(bytes * point.Plan.Slices[0].Vectors / point.Clusters.Count, Link.LargestPacket);
        var bare = BareStream.Measure(packet).Wall * bytes / packet;

        var (table, numpyGoal) = (new Ratios(), RealLanes.Count == 16 ? 400 : 200);
        table.Add("local, per-user", link, "dbp_reference.py's gmp alone", numpy.Microseconds("gmp"), numpyGoal);
        table.Add("two threads", twoThreads, "one thread", oneThread, 1.8);
        table.Add("cluster, per-user, 2 cores", cluster, "local, 2 cores", local, 0.8);
        table.Add("cluster, per-sn, 2 cores", perSumNode.Microseconds, "a bare Akka.Remote stream", bare, 0.8);
        return $"The whole coded link, a vector\n{table}"
            + $"per-sn carries {Amount(bytes / perSumNode.Microseconds)} MB/s of payload, and the bare stream {Amount(bytes / bare)}.\n";
    }
}
