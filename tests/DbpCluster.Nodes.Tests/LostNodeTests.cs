using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using static DbpCluster.Nodes.Tests.ClusterTests;

namespace DbpCluster.Nodes.Tests;

/// <summary>A node is lost, and the run waits for another.</summary>
public class LostNodeTests
{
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
        await using var cluster = new TestCluster(Paced.Replace("clusters: 2", "clusters: 1") + "wait_seconds: 100");
        using var leave = new CancellationTokenSource();
        _ = cluster.AddNode(leave.Token);
        await cluster.Fusion.CountsAFrame();

        await leave.CancelAsync();

        await cluster.Fusion.Until(() => cluster.Fusion.Nodes.Any(node => node.Change == NodeChange.Lost), "the loss");
        cluster.Clock.Speed = 100;
        var outcome = await cluster.Outcome;
        Assert.InRange(cluster.Clock.Seconds, 100, 200);
        Assert.Equal(RunEnd.Failed, outcome.End);
        Assert.Contains($"cluster-0 (lost {cluster.Fusion.Nodes.First().Node})", outcome.Failure);
        Assert.True(outcome.Points is [{ Stop: StopReason.Interrupted, Counts.Frames: > 0 }]);
        Assert.Contains("Waiting for antenna nodes: have 0, need 1.", cluster.Fusion.Lines);
    }
}
