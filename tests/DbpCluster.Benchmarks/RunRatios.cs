using DbpCluster.Nodes.Protocol;
using static DbpCluster.Reporting.Tables.Figures;

namespace DbpCluster.Benchmarks;

/// <summary>Whole coded runs of the real command, beside NumPy, each other and a bare stream.</summary>
internal static class RunRatios
{
    public static string Measure(NumPyPeers numpy)
    {
        var perUser = DbpRun.Sweep("per-user", points: 50, frames: 200);
        var oneThread = new DbpRun(1, $"run --mode local --threads 1 {perUser}").Microseconds;
        var twoThreads = new DbpRun(2, $"run --mode local --threads 2 {perUser}").Microseconds;
        var cluster = new DbpRun(2, $"run {DbpRun.Sweep("per-user", points: 14, frames: 2000)}").Microseconds;
        var perSumNode = new DbpRun(2, $"run {DbpRun.Sweep("per-sn", points: 12, frames: 150)}");
        var bytes = perSumNode.Points[0].PayloadBytesPerVector!.Value;
        var bare = BareStream.Measure(Link.LargestPacket).Wall * bytes / Link.LargestPacket;

        var table = new Ratios();
        table.Add("local, per-user", oneThread, "dbp_reference.py's gmp alone", numpy.Microseconds("gmp"), 200);
        table.Add("two threads", twoThreads, "one thread", oneThread, 1.8);
        table.Add("cluster, per-user, 2 cores", cluster, "local, 2 cores", twoThreads, 0.8);
        table.Add("cluster, per-sn, 2 cores", perSumNode.Microseconds, "a bare Akka.Remote stream", bare, 0.6);
        return $"The whole coded link, a vector\n{table}"
            + $"per-sn carries {Amount(bytes / perSumNode.Microseconds)} MB/s of payload, and the bare stream {Amount(bytes / bare)}.\n";
    }
}
