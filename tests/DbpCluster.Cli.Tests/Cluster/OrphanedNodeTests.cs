using System.Diagnostics;
using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class OrphanedNodeTests
{
    [Fact]
    public async Task The_nodes_of_a_killed_run_exit_with_it()
    {
        using var paced = new PacedRun();
        var run = paced.StartProcess(Run("--set", "clusters=1"));
        await run.Says("1 active");
        var antenna = Assert.Single(run.Antennas());
        Assert.True(Processes.IsRunning(antenna));

        run.Kill();

        await Processes.End([antenna]);
    }

    [Fact]
    public async Task A_node_that_loses_fusion_exits_with_status_1_after_the_scenarios_wait_seconds()
    {
        // Fusion waits no longer than that for the node to start, which a crowded machine can miss.
        for (var seconds = 15; !await LosesFusion(seconds); seconds *= 2)
        {
            Assert.True(seconds < 120, "The node never joined.");
        }
    }

    /// <summary>False if the run never began.</summary>
    private static async Task<bool> LosesFusion(int waitSeconds)
    {
        using var paced = new PacedRun();
        var fusion = paced.StartProcess(Fusion("127.0.0.1:0", "--set", "clusters=1", "--set", $"wait_seconds={waitSeconds}"));
        var address = await fusion.WordAfter("Fusion is at ");
        var antenna = paced.Start(Antenna(address));
        await fusion.Until(() => paced.Results.Rows.Count > 0 || fusion.Errors.Contains("No antenna node came"), "begin or give up");
        if (paced.Results.Rows.Count == 0)
        {
            return false;
        }

        var lost = Stopwatch.StartNew();
        fusion.Kill();

        var left = await antenna.Finish();
        Assert.Equal(1, left.Status);
        Assert.Contains($"Lost fusion at {address}, and it did not come back within {waitSeconds} s.", left.Errors);

        // Its patience runs from the last message, a moment before the kill.
        Assert.True(lost.Elapsed.TotalSeconds > waitSeconds - 5, $"It gave up after {lost.Elapsed}.");
        return true;
    }
}
