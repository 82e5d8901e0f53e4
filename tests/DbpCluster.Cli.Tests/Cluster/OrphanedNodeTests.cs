using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class OrphanedNodeTests
{
    [Fact]
    public async Task The_nodes_of_a_killed_run_exit_with_it()
    {
        using var paced = new PacedRun(clusters: 1);
        var run = paced.StartProcess(Run());
        await run.Says("1 active");
        var antenna = Assert.Single(run.Antennas());
        Assert.True(Processes.IsRunning(antenna));

        run.Kill();

        await Processes.End([antenna]);
    }

    [Fact]
    public async Task A_node_that_loses_fusion_exits_with_status_1_after_the_scenarios_wait_seconds()
    {
        const int WaitSeconds = 100;
        using var paced = new PacedRun(clusters: 1);
        var fusion = paced.StartProcess(Fusion("127.0.0.1:0", "--set", $"wait_seconds={WaitSeconds}"));
        var address = await fusion.WordAfter("Fusion is at ");
        var antenna = paced.Start(Antenna(address));
        await fusion.Until(() => paced.Results.Rows.Count > 0, "finish a point");

        var lostAt = antenna.Clock.Seconds;
        fusion.Kill();
        antenna.Clock.Speed = 50;

        var left = await antenna.Finish();
        Assert.Equal(1, left.Status);
        Assert.Contains($"Lost fusion at {address}, and it did not come back within {WaitSeconds} s.", left.Errors);

        // It counts from the last message, a moment before the kill.
        Assert.InRange(antenna.Clock.Seconds - lostAt, WaitSeconds - 5, 2 * WaitSeconds);
    }
}
