using DbpCluster.Arrays;
using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Results;
using DbpCluster.Testing;

namespace DbpCluster.Nodes.Tests;

public class ClusterTests
{
    private const string Small = "antennas: 24\nusers: 4\nclusters: 2\nsnr_db: 1\n";

    // About five seconds of link time, however fast the machine.
    private const string Paced = Small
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
        Assert.DoesNotContain(cluster.Fusion.Nodes, change => change.Change != NodeChange.Joined);

        // Only lower bounds, which no load on the machine can break. ADMM goes up five times, after an order or an answer.
        Assert.True(points[0].Seconds >= (8 * points[0].Links[0].UpPayload / rate ?? 0.4));
        Assert.True(points[1].LatencyP50Ms >= (rate is null ? 0.98 * 2000 : 0));
    }

    [Fact]
    public async Task A_spare_takes_over_a_lost_cluster_and_the_counts_are_unchanged()
    {
        await using var cluster = new TestCluster(Paced);
        using var leave = new CancellationTokenSource();
        _ = cluster.AddNode(leave.Token);
        await cluster.Fusion.Until(() => !cluster.Fusion.Nodes.IsEmpty, "the first node");
        Task<RunEnd?>[] others = [cluster.AddNode(), cluster.AddNode()];
        await cluster.Fusion.Says("2 active, 1 spare");
        await cluster.Fusion.CountsAFrame();

        await leave.CancelAsync();

        var points = await cluster.Finish();
        Assert.Equal(Runs.Counts(await Runs.Local(Paced.Replace("link:", "#"))), Runs.Counts(points));
        Assert.Equal(
            [(NodeChange.Lost, "cluster-0"), (NodeChange.Replaced, "cluster-0")],
            cluster.Fusion.Nodes.Skip(3).Select(change => (change.Change, change.Link)));
        Assert.Equal(3 * 2 * 4 * 3 * 4, points[0].PayloadBytesPerVector);
        Assert.All(await Task.WhenAll(others), end => Assert.Equal(RunEnd.Completed, end));
    }

    [Fact]
    public async Task With_no_node_to_take_over_the_run_fails_after_wait_seconds_and_keeps_its_frames()
    {
        await using var cluster = new TestCluster(Paced.Replace("clusters: 2", "clusters: 1") + "wait_seconds: 15");
        using var leave = new CancellationTokenSource();
        _ = cluster.AddNode(leave.Token);
        await cluster.Fusion.CountsAFrame();

        await leave.CancelAsync();

        var outcome = await cluster.Outcome;
        Assert.Equal(RunEnd.Failed, outcome.End);
        Assert.Contains($"cluster-0 (lost {cluster.Fusion.Nodes.First().Node})", outcome.Failure);
        Assert.True(outcome.Points is [{ Stop: StopReason.Interrupted, Counts.Frames: > 0 }]);
        Assert.Contains("Waiting for antenna nodes: have 0, need 1.", cluster.Fusion.Lines);
    }

    [Fact]
    public async Task Degrading_gives_the_errors_of_the_remaining_antennas_and_takes_the_cluster_back()
    {
        // The rest of a 24-antenna array is a 12-antenna one: an antenna's randomness depends on its index alone.
        const string Rest = "users: 4\nsnr_db: [1, 2, 3]\nreceivers: [mmse]\nstop: {min_frames: 60, max_frames: 60}\n";
        await using var cluster = new TestCluster(Rest + "antennas: 24\nclusters: 2\non_loss: degrade\nlink: {rate: 1500kbit}");
        using var leave = new CancellationTokenSource();
        _ = cluster.AddNode();
        await cluster.Fusion.Until(() => !cluster.Fusion.Nodes.IsEmpty, "the first node");
        _ = cluster.AddNode(leave.Token);
        await cluster.Fusion.CountsAFrame();

        await leave.CancelAsync();
        await cluster.Fusion.Until(() => cluster.Fusion.Current?.SnrDb == 3, "the last point");
        var points = await cluster.Finish(moreNodes: 1);

        var remaining = await Runs.Local(Rest + "antennas: 12\nclusters: 1");
        Assert.InRange(points[0].Counts.DegradedFrames, 1, 59);
        var allDegraded = remaining[1] with { Counts = remaining[1].Counts with { DegradedFrames = 60 } };
        Assert.Equal(Runs.Counts([allDegraded]), Runs.Counts([points[1]]));
        Assert.InRange(points[2].Counts.DegradedFrames, 0, 59);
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

    [Fact]
    public async Task A_receiver_with_one_cluster_takes_an_idle_node_when_its_own_is_lost()
    {
        const string Scenario = Small + "receivers: [{name: whole, exchange: per-user, clusters: 1}, mmse]\n"
            + "stop: {min_frames: 40, max_frames: 40}\non_loss: degrade\n";
        await using var cluster = new TestCluster(Scenario + "link: {rate: 1Mbit}");
        using var leave = new CancellationTokenSource();
        _ = cluster.AddNode(leave.Token);
        await cluster.Fusion.Until(() => !cluster.Fusion.Nodes.IsEmpty, "the first node");
        _ = cluster.AddNode();
        await cluster.Fusion.CountsAFrame();

        await leave.CancelAsync();

        var points = await cluster.Finish();
        Assert.Equal(Runs.Counts((await Runs.Local(Scenario)).Take(1)), Runs.Counts(points.Take(1)));
        Assert.Equal(40, points[1].Counts.DegradedFrames);
        var logged = cluster.Fusion.Links.Where(line => line.Direction == LinkDirection.Up).ToLookup(line => line.Receiver);
        Assert.Equal(
            (0, 40 * 256), (logged["whole"].Sum(line => line.DegradedVectors), logged["mmse"].Sum(line => line.DegradedVectors)));
    }
}
