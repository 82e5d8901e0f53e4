using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Nodes.Launching;
using DbpCluster.Testing;

namespace DbpCluster.Nodes.Tests;

/// <summary>Several base stations share a point's frames, and the counts are those of one.</summary>
public class ReplicaTests
{
    private const string Small = "antennas: 24\nusers: 4\nclusters: 2\ntopology: chain\nreceivers: [{exchange: sequential}]\n";

    [Theory]
    [InlineData(2)]
    [InlineData(7)]
    public async Task Counts_and_bytes_a_vector_do_not_depend_on_the_replicas_also_where_errors_end_a_point(int replicas)
    {
        const string Scenario = "{antennas: 24, users: 4, snr_db: [-1, 1, 3], frame_symbols: 1100, receivers: [gmp, admm], "
            + "stop: {block_errors: 30, max_frames: 40}}";
        var (log, one) = (new Recorder(), await Runs.Local(Scenario));

        var many = Runs.Completed(
            await LocalRun.RunAsync(Runs.Of(Scenario), log, new RunSettings(2) { Replicas = new(replicas) }, default));

        Assert.Equal([StopReason.Errors, StopReason.MaxFrames], one.Select(point => point.Stop).Distinct().Order());
        Assert.Equal(Runs.Counts(one), Runs.Counts(many));
        Assert.All(one.Zip(many),
            pair => Assert.Equal(1, (pair.First.PayloadBytesPerVector / pair.Second.PayloadBytesPerVector)!.Value, 1e-3));
        Assert.Equal(replicas, Working(log).Count);
    }

    [Fact]
    public async Task With_auto_a_replica_starts_when_its_nodes_have_joined_and_the_run_outlives_its_fusion()
    {
        const string Scenario = Small + "snr_db: 1\nstop: {min_frames: 100000, max_frames: 100000}\n";
        await using var cluster = new TestCluster(Scenario + "link: {rate: 2Mbit}", replicas: new(Count: null));
        using var leave = new CancellationTokenSource();
        await cluster.Join(2);
        await cluster.Fusion.CountsAFrame();
        await cluster.Join(1, leave.Token);
        await cluster.Join(2);
        await cluster.Fusion.Until(() => Working(cluster.Fusion).Count == 2, "the second replica");

        await leave.CancelAsync();
        await cluster.Fusion.Until(() => cluster.Fusion.Nodes.Any(node => node.Change == NodeChange.Lost), "the loss");
        var fused = cluster.Fusion.Current!.Vectors / 256;
        await cluster.Fusion.Until(() => cluster.Fusion.Current!.Counts.Frames > fused + 20, "the lost replica's frames");
        cluster.Interrupt();
        var point = (await cluster.Outcome).Points.Single();

        var quiet = (await Runs.Local(Scenario.Replace("100000", $"{point.Counts.Frames}"))).Single();
        Assert.Equal(Runs.Counts([quiet with { Stop = StopReason.Interrupted }]), Runs.Counts([point]));
        Assert.Equal("fusion of replica 1", cluster.Fusion.Nodes.Single(node => node.Change == NodeChange.Lost).Label);
        Assert.Equal(2 * 3 * 4 * sizeof(float), point.PayloadBytesPerVector);
    }

    [Theory]
    [InlineData(false, 5)]
    [InlineData(true, 1)]
    public async Task A_second_replica_gets_its_rows_of_a_channel_file_on_several_nodes_or_on_one(bool isWhole, int nodes)
    {
        using var folder = new TempFolder();
        var random = new Random(1);
        using (var writer = ArrayWriter.Create(folder.PathOf("h.npz"), new OutputArray("H", OutputType.Float32, 24, 50)))
        {
            writer.Append("H", Enumerable.Range(0, 24 * 50).Select(_ => 0.1f * (random.NextSingle() - 0.5f)).ToArray().AsSpan());
            writer.Complete();
        }

        var scenario = Small.Replace("exchange: sequential", "detector: mmse, exchange: gram")
            + $"channel: {{model: file, path: '{folder.PathOf("h.npz")}', normalize: none}}\n"
            + "snr_db: [33, 34]\ncsi: pilots\nstop: {min_frames: 20, max_frames: 20}\n";
        await using var cluster = new TestCluster(scenario + "link: {rate: 1Mbit}", replicas: new(2, isWhole));

        var points = await cluster.Finish(nodes);

        Assert.Equal(Runs.Counts(await Runs.Local(scenario)), Runs.Counts(points));
        Assert.Equal([0, 1], Working(cluster.Fusion).Order());
        Assert.All(points, point => Assert.Equal(isWhole, point.WireBytesPerVector is null));
    }

    [Fact]
    public async Task Too_few_nodes_for_the_replicas_fail_the_run_and_name_what_is_missing()
    {
        await using var cluster = new TestCluster(Small + "wait_seconds: 0.5", replicas: new(2));

        var outcome = await cluster.Outcome;

        Assert.Equal(RunEnd.Failed, outcome.End);
        Assert.Contains("fusion of replica 1, cluster-0 of replica 1", outcome.Failure);
        Assert.Contains("0 of the 5 needed", outcome.Failure);
    }

    private static HashSet<int?> Working(Recorder log) =>
        [.. log.Links.Where(line => line.Vectors > 0).Select(line => line.Replica)];
}
