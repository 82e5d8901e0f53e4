using System.Diagnostics;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class FrozenNodeTests
{
    [SkippableFact]
    public async Task A_node_that_is_frozen_for_20_s_is_missed_within_15_and_comes_back_with_the_counts_unchanged()
    {
        Processes.NeedSignals();
        using var paced = new PacedRun();
        var (fusion, _, antennas) = await paced.ByHand();
        await paced.Midway(fusion);

        await Processes.Signal("STOP", antennas[0].Id);
        var (frozen, thaw) = (Stopwatch.StartNew(), Task.Delay(TimeSpan.FromSeconds(20)));
        await fusion.Says("it did not answer");
        Assert.InRange(frozen.Elapsed.TotalSeconds, 0, 15);
        await thaw;
        await Processes.Signal("CONT", antennas[0].Id);

        await paced.EndsWithQuietCounts(fusion);
        Assert.Contains("have 1, need 2", fusion.Errors);
        Assert.Equal(1, paced.Results.NodesThat("replaced"));
        Assert.All(await Task.WhenAll(antennas.Select(antenna => antenna.Finish())), antenna => antenna.Succeeded());
    }
}
