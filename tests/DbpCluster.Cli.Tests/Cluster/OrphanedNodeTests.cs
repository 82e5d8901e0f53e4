using System.Diagnostics;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class OrphanedNodeTests
{
    [Fact]
    public async Task The_nodes_of_a_killed_run_exit_with_it()
    {
        using var paced = new PacedRun();
        var run = paced.Run("--set", "clusters=1");
        await run.Says("1 active");
        var antenna = Assert.Single(run.Antennas());
        Assert.True(Processes.IsRunning(antenna));

        run.Kill();

        for (var clock = Stopwatch.StartNew(); Processes.IsRunning(antenna); await Task.Delay(50))
        {
            if (clock.Elapsed > TimeSpan.FromSeconds(30))
            {
                Processes.Kill(antenna);
                Assert.Fail("The antenna process outlived the run.");
            }
        }
    }

    [Fact]
    public async Task A_node_that_loses_fusion_exits_with_status_1_after_the_scenarios_wait_seconds()
    {
        using var paced = new PacedRun();
        var fusion = paced.Fusion("127.0.0.1:0", "--set", "clusters=1", "--set", "wait_seconds=25");
        var address = await fusion.WordAfter("Fusion is at ");
        var antenna = paced.Antenna(address);
        await paced.Midway(fusion);

        fusion.Kill();

        var (lost, left) = (Stopwatch.StartNew(), await antenna.Finish());
        Assert.Equal(1, left.Status);
        Assert.Contains($"Lost fusion at {address}, and it did not come back within 25 s.", left.Errors);
        Assert.True(lost.Elapsed.TotalSeconds > 20, $"It gave up after {lost.Elapsed}.");
    }
}
