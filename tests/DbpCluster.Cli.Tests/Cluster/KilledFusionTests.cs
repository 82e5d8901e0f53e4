using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class KilledFusionTests
{
    [Fact]
    public async Task A_killed_fusion_node_resumes_from_its_checkpoint_with_the_same_antenna_nodes()
    {
        using var paced = new PacedRun();
        var fusion = paced.StartProcess(Fusion("127.0.0.1:0"));
        var address = await fusion.WordAfter("Fusion is at ");
        Dbp[] antennas = [paced.Start(Antenna(address)), paced.Start(Antenna(address))];
        await paced.Midway(fusion);

        fusion.Kill();
        await fusion.Finish();

        Assert.Null(paced.Results.Record["outcome"]);
        var framesKept = (long)paced.Results.Checkpoint!["counts"]!["frames"]!;
        (await paced.Start(Fusion(address, "--resume", "--set", "seed=2")).Finish())
            .Refused("cannot be resumed", "seed was 1, and is now 2");
        await paced.ResumesWithQuietCounts(() => paced.Start(Fusion(address, "--resume")), framesKept);
        Assert.All(await Task.WhenAll(antennas.Select(antenna => antenna.Finish())), antenna => antenna.Succeeded());
    }
}
