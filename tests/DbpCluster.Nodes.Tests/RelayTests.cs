using DbpCluster.Emulation.Results;

namespace DbpCluster.Nodes.Tests;

/// <summary>Chains and trees: what each link carries, and what happens when a relay is lost.</summary>
public class RelayTests
{
    // Five clusters of 6, 5, 4, 5 and 4 antennas. In the tree, 1 and 2 send to 4, 0 sends to 3, and 3 and 4 send to fusion.
    private const string Small = "antennas: 24\nusers: 4\nclusters: [6, 5, 4, 5, 4]\nsnr_db: 3\n";
    private const int K = 4, L = 16, T = 5;

    private static readonly Dictionary<string, int[]> AntennasCarried = new()
    {
        ["chain"] = [6, 11, 15, 20, 24],
        ["tree"] = [6, 5, 4, 11, 13],
    };

    [Theory]
    [InlineData("gmp, exchange: per-sn", 0, 3 * K, 0)]
    [InlineData("gmp, exchange: per-sn, rounds: 2", 3 * K, 3 * K, 3 * K)]
    [InlineData("mmse, exchange: samples", 0, 2 + (2.0 * K / L), 0)]
    [InlineData("mmse, exchange: per-user", 3 * K, 0, 0)]
    [InlineData("ep, rounds: 3", 9 * K, 0, 6 * K)]
    [InlineData("gmp, exchange: sequential", 3 * K, 0, 0)]
    [InlineData("ep, exchange: sequential", 3 * K, 0, 0)]
    [InlineData("mmse, exchange: gram", (2 * K) + (K * K / L), 0, 0)]
    [InlineData("cg", (2 * K * (T + 1)) + ((double)K / L), 0, 2 * K * T)]
    [InlineData("admm", (2 * K * T) + ((double)K / L), 0, 2 * K * (T - 1))]
    public async Task Each_link_carries_exactly_its_formula(string detector, double up, double upPerAntenna, double down)
    {
        var log = new Recorder();
        var receivers = AntennasCarried.Keys.Select(shape => $"{{name: {shape}, topology: {shape}, detector: {detector}}}");

        var points = await Runs.Local($"{Small}stop: {{max_frames: 3}}\nreceivers: [{string.Join(", ", receivers)}]", sink: log);

        foreach (var point in points)
        {
            var expected = AntennasCarried[point.Receiver].Select(antennas => (4 * (up + (upPerAntenna * antennas)), 4 * down))
                .ToList();
            Assert.Equal(expected,
                point.Links.Select(link => (point.PerVector(link.UpPayload)!.Value, point.PerVector(link.DownPayload)!.Value)));
            Assert.Equal(point.Links, log.Totals(point));
        }
    }

    [Fact]
    public async Task Payloads_go_from_node_to_node_and_give_local_modes_counts()
    {
        const string Scenario = Small + """
            topology: tree
            stop: {min_frames: 6, max_frames: 6}
            receivers:
              - gmp
              - {detector: gmp, exchange: sequential, topology: chain, format: bfp8}
              - {detector: ep, rounds: 2, format: f16}
              - {detector: mmse, exchange: gram, format: bfp8}
              - {detector: cg, topology: chain}
            """;
        await using var cluster = new TestCluster(Scenario);

        var points = await cluster.Finish(moreNodes: 5);

        Assert.Equal(Runs.Counts(await Runs.Local(Scenario)), Runs.Counts(points));
        Assert.All(points, point => Assert.Equal(point.Links, cluster.Fusion.Totals(point)));
        Assert.All(points.SelectMany(point => point.Links),
            link => Assert.True(link.UpWire > link.UpPayload && link.DownWire > link.DownPayload));
        var first = cluster.Fusion.Links.Where(line => line.Receiver == "gmp").ToLookup(line => line.Direction);
        Assert.Equal(
            ["cluster-0 cluster-3", "cluster-1 cluster-4", "cluster-2 cluster-4", "cluster-3 fusion", "cluster-4 fusion"],
            first[LinkDirection.Up].Select(line => $"{line.Link} {line.To}").Distinct().Order());
        var control = cluster.Fusion.Links.Where(line => line.Direction == LinkDirection.Control).ToList();
        Assert.Equal(["cluster-0", "cluster-1", "cluster-2", "cluster-3"], control.Select(line => line.Link).Distinct().Order());
        Assert.All(control, line => Assert.Equal(0, line.PayloadBytes));
    }

    [Fact]
    public async Task Every_link_of_a_chain_is_paced()
    {
        var point = (await Runs.Local(Small + "topology: chain\nlink: {delay: 40ms}\nstop: {max_frames: 1}")).Single();

        // Only a lower bound, which no load on the machine can break: the order goes down five links, and the payload up.
        Assert.True(point.LatencyP50Ms >= 0.98 * 400);
    }

    [Fact]
    public async Task A_chain_of_256_clusters_counts_what_its_star_does()
    {
        const string Scenario = "antennas: 256\nusers: 2\nclusters: 256\nsnr_db: -14\nreceivers: [mrc]\nstop: {max_frames: 2}\n";

        var chain = await Runs.Local(Scenario + "topology: chain");

        Assert.True(chain[0].Counts.UncodedBitErrors > 0);
        Assert.Equal(Runs.Counts(await Runs.Local(Scenario)), Runs.Counts(chain));
    }

    [Fact]
    public async Task Degrading_links_a_lost_relays_child_to_its_parent()
    {
        // What is left of three clusters without the last is an array of two: an antenna's randomness depends on its index alone.
        const string Rest = "users: 4\nsnr_db: [1, 2]\ntopology: chain\nreceivers: [{exchange: sequential}]\n"
            + "stop: {min_frames: 30, max_frames: 30}\n";
        await using var cluster = new TestCluster(Rest + "antennas: 24\nclusters: 3\non_loss: degrade\nlink: {rate: 1500kbit}");
        using var leave = new CancellationTokenSource();
        await cluster.Join(2);
        await cluster.Join(1, leave.Token);
        await cluster.Fusion.CountsAFrame();

        await leave.CancelAsync();
        var last = (await cluster.Finish())[1];

        var remaining = (await Runs.Local(Rest + "antennas: 16\nclusters: 2"))[1];
        Assert.Equal(
            Runs.Counts([remaining with { Counts = remaining.Counts with { DegradedFrames = 30 } }]), Runs.Counts([last]));
        Assert.Contains(cluster.Fusion.Links, line => line is { Link: "cluster-1", To: "fusion", PayloadBytes: > 0 });
    }
}
