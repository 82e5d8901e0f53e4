using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Benchmarks;

/// <summary>A cell-free network's time beside the NumPy reference's, and how its time and memory grow.</summary>
internal static class CellFreeCost
{
    private const int VectorsInDrop = 2048;
    private const int Target = 20;

    private static readonly int[] Batches = [8, 16, 32];
    private static readonly string[] Exchanges = ["gram", "per-user", "lsfd"];

    public static string Speed()
    {
        var (peers, ratios) = (new NumPyPeers("cell_free_peers.py"), new Ratios());
        var system = $"{Network(100)}, coherence: 1}}\nframe_symbols: {VectorsInDrop}";
        foreach (var exchange in Exchanges)
        {
            var ours = Batches.Min(vectors =>
            {
                var batch = new Workload($"detector: mmse, exchange: {exchange}", system, vectors);
                return Timing.Microseconds(batch.Detector.RunPreamble, VectorsInDrop) + batch.Kernel();
            });
            ratios.Add($"mmse {exchange}", ours, "the reference's receiver", peers.Microseconds($"mmse {exchange}"), Target);
        }

        var around = peers.Microseconds("channel") + (peers.Microseconds("drop") / VectorsInDrop);
        foreach (var exchange in Exchanges)
        {
            var run = Run(1, $"{system}\nreceivers: [{{detector: mmse, exchange: {exchange}}}]", "--mode local --frames 4");
            ratios.Add(
                $"dbp run, mmse {exchange}", run.Microseconds, "the reference's whole drop",
                around + peers.Microseconds($"mmse {exchange}"), target: null);
        }

        return $"100 clusters of 4 antennas, 40 users, a coherence of 1 and {VectorsInDrop} vectors in a drop\n"
            + $"{peers.Description}\n{ratios}";
    }

    public static string Growth()
    {
        const string Lsfd = "receivers: [{detector: mmse, exchange: lsfd, serving: user-centric}]";
        var times = new TextTable("clusters", "users", "time\nµs/vector", "busiest link\nB/vector");
        foreach (var clusters in (int[])[25, 100, 400])
        {
            var run =
                Run(Environment.ProcessorCount, $"{Network(clusters)}}}\n{Lsfd}", $"--mode local --frames {800 / clusters}");
            times.Add(
                Count(clusters), Count(UsersOf(clusters)), Amount(run.Microseconds), Amount(run.Points[0].BusiestBytesPerVector));
        }

        var memory = new TextTable("<receivers", "fusion\nMB", "largest node\nMB", "target\nMB");
        foreach (var (name, receivers) in new[] { ("user-centric lsfd", Lsfd), ("the four default ones", "") })
        {
            var run =
                Run(Environment.ProcessorCount, $"{Network(400)}}}\nframe_symbols: 380\n{receivers}", "--nodes 4 --frames 2");
            memory.Add(name, Amount(run.PeakMegabytes), Amount(run.ChildMegabytes), "500");
        }

        return $"User-centric lsfd at the same density of sites and users, on all cores\n{times}\n"
            + $"Peak memory of 400 clusters and 160 users on 4 nodes\n{memory}";
    }

    private static int UsersOf(int clusters) => 2 * clusters / 5;

    /// <summary>Its keys, up to the brace that closes the channel's. The sites are 100 m apart.</summary>
    private static string Network(int clusters) =>
        $"antennas: {4 * clusters}\nclusters: {clusters}\nusers: {UsersOf(clusters)}\ncsi: pilots\npilots: 10\ncode: none\n"
        + $"power_dbm: [20, 20.01]\nchannel: {{model: cell-free, side_m: {100 * (int)Math.Sqrt(clusters)}";

    private static DbpRun Run(int cores, string scenario, string options)
    {
        var file = Path.GetTempFileName();
        try
        {
            File.WriteAllText(file, scenario);
            return new(cores, $"run {file} {options}");
        }
        finally
        {
            File.Delete(file);
        }
    }
}
