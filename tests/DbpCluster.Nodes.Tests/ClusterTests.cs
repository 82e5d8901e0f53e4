using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Results;
using DbpCluster.Nodes.Launching;
using DbpCluster.Testing;

namespace DbpCluster.Nodes.Tests;

public class ClusterTests
{
    internal const string Small = "antennas: 24\nusers: 4\nclusters: 2\nsnr_db: 1\n";

    // About five seconds of link time, however fast the machine.
    internal const string Paced = Small
        + "receivers: [{detector: gmp, rounds: 2}]\nlink: {rate: 4Mbit}\nstop: {min_frames: 100, max_frames: 100}\n";

    [Fact]
    public async Task Every_exchange_gives_local_modes_counts_with_under_ten_percent_of_overhead()
    {
        string[] exchanges =
            ["gmp, exchange: per-user", "gmp, rounds: 2", "mmse, exchange: gram", "lama, exchange: samples", "cg", "admm"];
        var receivers = exchanges.SelectMany(exchange => new[] { NumberFormat.F32, NumberFormat.Named("bfp4") }
            .Select(format => $"{{detector: {exchange}, format: {format}}}"));
        var scenario = $"snr_db: 0\nstop: {{min_frames: 40, max_frames: 40}}\nreceivers: [gmp, {string.Join(", ", receivers)}]";
        await using var cluster = new TestCluster(scenario);

        var points = await cluster.Finish(moreNodes: 3);

        Assert.Equal(Runs.Counts(await Runs.Local(scenario)), Runs.Counts(points));
        Assert.Equal(23_040, points[0].PayloadBytesPerVector);
        Assert.InRange(points[0].WireBytesPerVector!.Value / 23_040, 1.0001, 1.02);
        Assert.All(points, point => Assert.InRange((point.WireBytesPerVector / point.PayloadBytesPerVector)!.Value, 1.0001, 1.1));
        foreach (var point in points)
        {
            var lines = cluster.Fusion.Links
                .Where(line => line.Receiver == point.Receiver && line.Direction != LinkDirection.Peer).ToList();
            Assert.Equal(point.Links.Sum(link => link.UpPayload + link.DownPayload), lines.Sum(line => line.PayloadBytes));
            Assert.Equal(point.Links.Sum(link => link.UpWire + link.DownWire), lines.Sum(line => line.WireBytes));
        }

        Assert.Contains(cluster.Fusion.Links, line => line is { Receiver: null, Direction: LinkDirection.Down, WireBytes: > 0 });
    }

    [Fact]
    public async Task Each_node_gets_only_its_rows_of_a_channel_file_and_the_counts_are_local_modes()
    {
        using var folder = new TempFolder();
        const int Antennas = 16, Users = 3000;
        var random = new Random(1);
        using (var writer = ArrayWriter.Create(folder.PathOf("h.npz"), new OutputArray("H", OutputType.Float32, Antennas, Users)))
        {
            writer.Append(
                "H", Enumerable.Range(0, Antennas * Users).Select(_ => 1e-6f * (random.NextSingle() - 0.5f)).ToArray().AsSpan());
            writer.Complete();
        }

        var scenario = $$"""
            {antennas: 16, users: 3, clusters: [12, 4], snr_db: 6, csi: pilots, stop: {min_frames: 5, max_frames: 5},
             channel: {model: file, path: '{{folder.PathOf("h.npz")}}', normalize: matrix, power_spread_db: 6} }
            """;
        await using var cluster = new TestCluster(scenario);
        var expected = await Runs.Local(scenario);
        File.Delete(folder.PathOf("h.npz"));

        Assert.Equal(Runs.Counts(expected), Runs.Counts(await cluster.Finish(moreNodes: 2)));
        foreach (var (link, rows) in new[] { ("cluster-0", 12), ("cluster-1", 4) })
        {
            var setUp = cluster.Fusion.Links.Where(
                line => line.Link == link && line is { Receiver: null, Direction: LinkDirection.Down });
            Assert.InRange(setUp.Sum(line => line.WireBytes!.Value), rows * Users * 8, (rows + 4) * Users * 8);
        }
    }

    [Theory]
    [InlineData("{rate: 1Mbit}", 1e6)]
    [InlineData("{delay: 200ms}", null)]
    public async Task A_slow_link_gives_a_slow_and_correct_run_in_which_no_node_is_lost(string link, double? rate)
    {
        const string Scenario = Small + "receivers: [gmp, admm]\nstop: {min_frames: 4, max_frames: 4}\n";
        await using var cluster = new TestCluster(Scenario + $"link: {link}");

        var points = await cluster.Finish(moreNodes: 2);

        Assert.Equal(Runs.Counts(await Runs.Local(Scenario)), Runs.Counts(points));
        Assert.Equal(2, cluster.Fusion.Nodes.Count);
        Assert.DoesNotContain(cluster.Fusion.Nodes, change => change.Change != NodeChange.Joined);

        // Only lower bounds, which no load on the machine can break. ADMM goes up five times, after an order or an answer.
        Assert.True(points[0].Seconds >= (8 * points[0].Links[0].UpPayload / rate ?? 0.4));
        Assert.True(points[1].LatencyP50Ms >= (rate is null ? 0.98 * 2000 : 0));
    }

    [Fact]
    public async Task A_node_that_dials_another_name_of_fusion_finds_the_advertised_one()
    {
        await using var cluster = new TestCluster(Small + "stop: {min_frames: 2, max_frames: 2}", advertise: "localhost");

        Assert.Equal(2, (await cluster.Finish(moreNodes: 2)).Single().Counts.Frames);
    }

    [Fact]
    public async Task A_node_that_finds_no_fusion_gives_up_and_says_where_it_looked()
    {
        await using var cluster = new TestCluster(Small);
        cluster.Interrupt();
        await cluster.Outcome;

        var network = new Transport.NodeNetwork(new Transport.Endpoint(Transport.Endpoint.Loopback));
        var error = await Assert.ThrowsAsync<RunFailedException>(
            () => AntennaNode.RunAsync(cluster.Endpoint, network, new RunSettings(1), new(WaitSeconds: 1), default));

        Assert.Contains($"No fusion node answered at {cluster.Endpoint}", error.Message);
    }
}
