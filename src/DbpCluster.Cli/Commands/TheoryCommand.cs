using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Studies;
using DbpCluster.Studies.Theory;

namespace DbpCluster.Cli.Commands;

internal sealed class TheoryCommand : DbpCommand
{
    private readonly Option<long?> _antennas, _users, _iterations;
    private readonly Option<string> _clusters, _snr, _modulation;
    private readonly Option<bool> _json;

    public TheoryCommand()
        : base("theory", "Compute state evolution and multiplication counts", "dbp theory --clusters 80,20,20 --snr 0")
    {
        _antennas = this.AddCount(
            "--antennas", "The number of antennas. Default: 120, or the sum of the cluster sizes", SystemLimits.Antennas);
        _users = this.AddCount("--users", "The number of users. Default: 16", SystemLimits.Users);
        _clusters = this.AddText("--clusters", "C", "A number of equal clusters, or their sizes, such as 80,20,20. Default: 3");
        _snr = this.AddText("--snr", "DB", "The SNR at one receive antenna. Default: 0");
        _modulation = this.AddText("--modulation", "NAME", "The modulation, for the multiplication counts. Default: 16qam");
        _iterations = this.AddCount("--iterations", "The number of iterations. Default: 5", IterationOptions.MostIterations);
        _json = this.AddJson();
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        Scenario usual = new();
        var layout = arguments.Read(_clusters, ListRules.Clusters, null!);
        var antennas = (int?)arguments.GetValue(_antennas) ?? (layout is { Count: null } ? layout.Sizes.Sum() : usual.Antennas);
        var theory = TheoryReport.Of(
            layout?.On(antennas) ?? Partition.Even(antennas, Math.Min(usual.Clusters.Count, antennas)),
            (int?)arguments.GetValue(_users) ?? usual.Users,
            arguments.Read(_snr, Rules.Number(-100, 300), 0),
            arguments.Read(_modulation, ScenarioKeys.Modulation.Rule, usual.Constellation),
            (int?)arguments.GetValue(_iterations) ?? usual.Receivers[0].Detector.Options.Get(IterationOptions.Iterations));
        context.Output.Write(arguments.GetValue(_json) ? StudyJson.Of(theory) : TheoryTable.Text(theory));
        return Task.FromResult(ExitStatus.Done);
    }
}
