using DbpCluster.Emulation.Results;
using static DbpCluster.Nodes.Tests.ClusterTests;

namespace DbpCluster.Nodes.Tests;

/// <summary>A node is lost, and the run goes on without it.</summary>
public class DegradedRunTests
{
    [Fact]
    public async Task Degrading_gives_the_errors_of_the_remaining_antennas_and_takes_the_cluster_back()
    {
        // The rest of a 24-antenna array is a 12-antenna one: an antenna's randomness depends on its index alone.
        // The last point has no errors, so it goes on until the test ends it.
        const string Rest = "users: 4\nreceivers: [mmse]\nstop: {block_errors: 1, min_frames: 60, max_frames: 100000}\n";
        await using var cluster = new TestCluster(
            Rest + "snr_db: [1, 2, 40]\nantennas: 24\nclusters: 2\non_loss: degrade\nlink: {rate: 1500kbit}");
        using var leave = new CancellationTokenSource();
        _ = cluster.AddNode();
        await cluster.Fusion.Until(() => !cluster.Fusion.Nodes.IsEmpty, "the first node");
        _ = cluster.AddNode(leave.Token);
        await cluster.Fusion.CountsAFrame();

        await leave.CancelAsync();
        await cluster.Fusion.Until(() => cluster.Fusion.Current?.SnrDb == 40, "the last point");
        _ = cluster.AddNode();
        await cluster.Fusion.Until(
            () => cluster.Fusion.Current!.Counts is var counts && counts.Frames > counts.DegradedFrames,
            "a frame of both clusters");
        cluster.Interrupt();
        var points = (await cluster.Outcome).Points;

        var remaining = await Runs.Local(Rest + "snr_db: [1, 2]\nantennas: 12\nclusters: 1");
        Assert.InRange(points[0].Counts.DegradedFrames, 1, 59);
        var allDegraded = remaining[1] with { Counts = remaining[1].Counts with { DegradedFrames = 60 } };
        Assert.Equal(Runs.Counts([allDegraded]), Runs.Counts([points[1]]));
        Assert.InRange(points[2].Counts.DegradedFrames, 0, points[2].Counts.Frames - 1);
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
