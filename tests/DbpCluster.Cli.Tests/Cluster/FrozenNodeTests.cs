using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class FrozenNodeTests
{
    [SkippableFact]
    public async Task A_frozen_node_is_missed_within_15_s_and_comes_back_with_the_counts_unchanged()
    {
        Processes.NeedSignals();
        using var paced = new PacedRun();
        var fusion = paced.Start(Fusion("127.0.0.1:0"));
        var antenna = Antenna(await fusion.WordAfter("Fusion is at "));
        var (victim, other) = (paced.StartProcess(antenna), paced.Start(antenna));
        await paced.Midway(fusion);

        await Processes.Signal("STOP", victim.Id);
        var frozenAt = fusion.Clock.Seconds;
        await fusion.Says("it did not answer");
        Assert.InRange(fusion.Clock.Seconds - frozenAt, 0, 15);
        await fusion.Says("have 1, need 2");
        await Processes.Signal("CONT", victim.Id);

        await paced.EndsWithQuietCounts(fusion);
        Assert.Equal(1, paced.Results.NodesThat("replaced"));
        Assert.All(await Task.WhenAll(victim.Finish(), other.Finish()), end => end.Succeeded());
    }
}
