namespace DbpCluster.Cli.Tests.Cluster;

public sealed class KilledFusionTests
{
    [Fact]
    public async Task A_killed_fusion_node_resumes_from_its_checkpoint_with_the_same_antenna_processes()
    {
        using var paced = new PacedRun();
        var (fusion, address, antennas) = await paced.ByHand();
        await paced.Midway(fusion);

        fusion.Kill();
        await fusion.Finish();

        Assert.Null(paced.Results.Record["outcome"]);
        var framesKept = (long)paced.Results.Checkpoint!["counts"]!["frames"]!;
        (await paced.Fusion(address, "--resume", "--set", "seed=2").Finish()).Refused("changed scenario", "seed was 1, and is now 2");
        await paced.ResumesWithQuietCounts(() => paced.Fusion(address, "--resume"), framesKept);
        Assert.All(await Task.WhenAll(antennas.Select(antenna => antenna.Finish())), antenna => antenna.Succeeded());
    }
}
