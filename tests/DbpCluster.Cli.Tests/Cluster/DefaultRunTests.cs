using DbpCluster.Testing;
using static DbpCluster.Cli.Tests.Cluster.RunOnDisk;

namespace DbpCluster.Cli.Tests.Cluster;

/// <summary>The paper's system, run once on three antenna processes.</summary>
public sealed class DefaultRunTests(DefaultRunTests.ClusterMode cluster) : IClassFixture<DefaultRunTests.ClusterMode>
{
    private const int Frames = 6;

    [Fact]
    public async Task Local_mode_gives_the_same_counts_with_other_threads_and_another_order_of_points()
    {
        using var folder = new TempFolder();

        var run = await Dbp.Run(
            folder.Root, "run", "--mode", "local", "--threads", "3", "--frames", $"{Frames}",
            "--set", "snr_db=[1,-2,0,-1]", "--out", ".");

        run.Succeeded();
        var local = new RunOnDisk(folder.Root);
        Assert.Equal(["1", "-2", "0", "-1"], local.Rows.Select(row => row["snr_db"]));
        Assert.Contains(local.Rows, row => row["bit_errors"] != "0");
        Assert.Equal(local.Counts, cluster.Results.Counts);
    }

    [Fact]
    public void The_payload_is_23040_bytes_a_vector_and_the_wire_adds_under_two_percent()
    {
        Assert.Equal(4, cluster.Results.Rows.Count);
        Assert.All(cluster.Results.Rows, row => Assert.Equal("23040", row["payload_bytes_per_vector"]));
        Assert.All(cluster.Results.Rows, row => Assert.InRange(Number(row["wire_bytes_per_vector"]), 23_041, 23_040 * 1.02));
    }

    [Fact]
    public void The_lines_of_the_log_add_up_to_each_row()
    {
        const int Vectors = Frames * 256;
        var log = cluster.Results.Log("link").Where(line => (string?)line["direction"] != "peer").ToList();
        foreach (var row in cluster.Results.Rows)
        {
            var lines = log.Where(line => (double?)line["snr_db"] == Number(row["snr_db"])).ToList();
            Assert.Equal(Vectors, cluster.Results.VectorsAt(Number(row["snr_db"])));
            Assert.Equal(23_040L * Vectors, lines.Sum(line => (long)line["payload_bytes"]!));
            Assert.Equal(Number(row["wire_bytes_per_vector"]), lines.Sum(line => (double)line["wire_bytes"]!) / Vectors, 0.001);
        }

        Assert.Equal(["cluster-0", "cluster-1", "cluster-2"], log.Select(line => (string?)line["link"]).Distinct().Order());
        Assert.Contains(log, line => line["receiver"] is null && (long)line["wire_bytes"]! > 0);
    }

    [Fact]
    public void A_finished_run_leaves_no_process_behind()
    {
        Assert.NotEmpty(cluster.Antennas);
        Assert.Empty(cluster.Left);
    }

    public sealed class ClusterMode : IAsyncLifetime, IDisposable
    {
        private readonly TempFolder _folder = new();

        internal RunOnDisk Results => new(_folder.Root);

        internal int[] Antennas { get; private set; } = [];

        internal int[] Left { get; private set; } = [];

        public async Task InitializeAsync()
        {
            using var run = new DbpProcess(_folder.Root, "run", "--threads", "1", "--frames", $"{Frames}", "--out", ".");
            (await run.Finish()).Succeeded();
            (Antennas, Left) = (run.Antennas(), [.. run.Antennas().Where(Processes.IsRunning)]);
        }

        public Task DisposeAsync() => Task.CompletedTask;

        public void Dispose() => _folder.Dispose();
    }
}
