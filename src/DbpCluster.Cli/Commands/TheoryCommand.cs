using System.CommandLine;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Studies;
using DbpCluster.Studies.Theory;

namespace DbpCluster.Cli.Commands;

internal sealed class TheoryCommand : DbpCommand
{
    private readonly Option<long?> _antennas;
    private readonly Option<long?> _users;
    private readonly Option<string?> _clusters;
    private readonly Option<string?> _snr;
    private readonly Option<string?> _modulation;
    private readonly Option<long?> _iterations;
    private readonly Option<bool> _json;

    public TheoryCommand()
        : base("theory", "Work out state evolution and multiplication counts", "dbp theory --clusters 80,20,20 --snr 0")
    {
        _antennas = Take(
            SharedOptions.Count("--antennas", "Antennas. Default: 120, or the sum of the clusters' sizes", SystemLimits.Antennas));
        _users = Take(SharedOptions.Count("--users", "Users. Default: 16", SystemLimits.Users));
        _clusters = Take(
            new Option<string?>("--clusters") { Description = "A count, or sizes as 80,20,20. Default: 3", HelpName = "C" });
        _snr = Take(new Option<string?>("--snr") { Description = "The SNR at one receive antenna. Default: 0", HelpName = "DB" });
        _modulation = Take(new Option<string?>("--modulation") { Description = "For the counts. Default: 16qam", HelpName = "NAME" });
        _iterations = Take(
            SharedOptions.Count(
                "--iterations", "For the trajectory and the counts. Default: 5", IterationOptions.MostIterations));
        _json = Take(SharedOptions.Json());
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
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
        Console.Write(arguments.GetValue(_json) ? StudyJson.Of(theory) : TheoryTable.Text(theory));
        return Task.FromResult(ExitStatus.Done);
    }
}
