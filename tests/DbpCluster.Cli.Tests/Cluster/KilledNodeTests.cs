using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class KilledNodeTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Killing_one_antenna_node_or_all_leaves_the_error_counts_unchanged(int killed)
    {
        using var paced = new PacedRun();
        var run = paced.Start(Run());
        await paced.Midway(run);
        var victims = run.Antennas()[..killed];

        Array.ForEach(victims, Processes.Kill);

        await paced.EndsWithQuietCounts(run);
        Assert.All(victims, id => Assert.Contains($"its process, {id}, exited", run.Errors));
        Assert.Equal((killed, killed), (paced.Results.NodesThat("lost"), paced.Results.NodesThat("replaced")));
        run.AssertNoneLeft();
    }
}
