using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>What people type before they have read the manual.</summary>
public sealed class NewcomerTests : IDisposable
{
    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    [Theory]
    [InlineData("run --clusters 4", "write --set clusters=VALUE")]
    [InlineData("run --set receivers=gmp,mmse", "A list needs brackets")]
    [InlineData("plan --link 100", "such as 200Mbit or 25Gbit")]
    [InlineData("run night --resume", "--out night --resume")]
    [InlineData("run --set channel.model=file --set channel.path=h.csv",
        "Set antennas to the length of its antenna axis (2 or 3)")]
    public async Task A_likely_mistake_is_answered_with_what_to_type(string command, string advice)
    {
        Directory.CreateDirectory(_temp.PathOf("night"));
        _temp.Write("night/scenario.yaml", "users: 4");
        _temp.Write("h.csv", "1+2i,3,4\n5,6,7i\n");
        (await Dbp.Run(_temp.Root, command.Split(' '))).Refused(advice);
    }

    [Fact]
    public async Task The_default_receivers_detector_can_be_changed_alone() => Assert.Contains(
        "exchange: per-user",
            (await Dbp.Run(_temp.Root, "scenarios", "--set", "receivers.gmp.detector=mmse")).Succeeded().Output);
}
