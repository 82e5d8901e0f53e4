using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

public sealed class ScenariosCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_listed_scenario_can_be_printed_changed_and_checked()
    {
        Assert.Equal(BuiltInScenarios.Names,
            (await Print()).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ')[0]));
        var text = await Print("correlated");
        Assert.StartsWith("# ", text);
        _folder.Write("mine.yaml", text);
        Assert.Matches(@"(?s)\nusers: 4\n.*\n  rho: 0.8\n.*\nseed: 1\n", await Print("mine.yaml", "--set", "users=4"));
        (await Dbp.Run(_folder.Root, "scenarios", "mine.yaml", "--set", "clusters=[9,9]"))
            .Refused("add up to 18, but antennas is 32");
    }

    private async Task<string> Print(params string[] arguments) =>
        (await Dbp.Run(_folder.Root, ["scenarios", .. arguments])).Succeeded().Output;
}
