using System.Diagnostics;
using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class FrozenNodeTests
{
    [SkippableFact]
    public async Task A_node_that_is_frozen_for_20_s_is_missed_within_15_and_comes_back_with_the_counts_unchanged()
    {
        Processes.NeedSignals();
        using var paced = new PacedRun();
        var fusion = paced.Start(Fusion("127.0.0.1:0"));
        var antenna = Antenna(await fusion.WordAfter("Fusion is at "));
        var (victim, other) = (paced.StartProcess(antenna), paced.Start(antenna));
        await paced.Midway(fusion);

        await Processes.Signal("STOP", victim.Id);
        var (frozen, thaw) = (Stopwatch.StartNew(), Task.Delay(TimeSpan.FromSeconds(20)));
        await fusion.Says("it did not answer");
        Assert.InRange(frozen.Elapsed.TotalSeconds, 0, 15);
        await thaw;
        await Processes.Signal("CONT", victim.Id);

        await paced.EndsWithQuietCounts(fusion);
        Assert.Contains("have 1, need 2", fusion.Errors);
        Assert.Equal(1, paced.Results.NodesThat("replaced"));
        Assert.All(await Task.WhenAll(victim.Finish(), other.Finish()), end => end.Succeeded());
    }
}
