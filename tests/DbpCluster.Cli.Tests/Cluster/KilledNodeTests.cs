using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class KilledNodeTests
{
    [Fact]
    public async Task Killing_one_antenna_node_and_then_all_leaves_the_error_counts_unchanged()
    {
        using var paced = new PacedRun();
        var run = paced.Start(Run());
        await paced.Midway(run);

        Processes.Kill(run.Antennas()[0]);
        await run.Says("took over");
        var victims = run.Antennas();
        Array.ForEach(victims[1..], Processes.Kill);

        await paced.EndsWithQuietCounts(run);
        Assert.All(victims, id => Assert.Contains($"its process, {id}, exited", run.Errors));
        Assert.Equal((3, 3), (paced.Results.NodesThat("lost"), paced.Results.NodesThat("replaced")));
        run.AssertNoneLeft();
    }
}
