using System.CommandLine;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy.Detection;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tables;
using DbpCluster.Studies;
using DbpCluster.Studies.Planning;

namespace DbpCluster.Cli.Commands;

internal sealed class PlanCommand : DbpCommand
{
    private readonly Argument<string?> _scenario;
    private readonly Option<string?> _ber;
    private readonly Option<string?> _link;
    private readonly Option<string?> _fusionLink;
    private readonly Option<string[]> _clusters;
    private readonly Option<string[]> _set;
    private readonly Option<long?> _frames;
    private readonly Option<long?> _threads;
    private readonly Option<string?> _out;
    private readonly Option<bool> _force;
    private readonly Option<bool> _json;

    public PlanCommand()
        : base("plan", "Find the receivers that trade SNR against bandwidth best", "dbp plan --ber 1e-3 --link 100Gbit")
    {
        _scenario = Take(new Argument<string?>("SCENARIO")
        {
            Description = "The system: a file, or a name from 'dbp scenarios'. Default: the paper's",
            Arity = ArgumentArity.ZeroOrOne,
        });
        _ber = Take(new Option<string?>("--ber") { Description = "The BER to reach. Default: target_ber", HelpName = "BER" });
        _link = Take(new Option<string?>("--link") { Description = "What a link carries each way, as 100Gbit", HelpName = "RATE" });
        _fusionLink = Take(
            new Option<string?>("--fusion-link") { Description = "What fusion can take in from all links", HelpName = "RATE" });
        _clusters = Take(new Option<string[]>("--clusters")
        {
            Description = "Partitions to try, as 2,4,8 or 3,80+20+20. Default: the scenario's",
            HelpName = "LIST",
        });
        (_set, _frames, _threads) = (Take(SharedOptions.Set()), Take(SharedOptions.Frames()), Take(SharedOptions.Threads()));
        (_out, _force, _json) = (Take(SharedOptions.Out()), Take(SharedOptions.Force()), Take(SharedOptions.Json()));
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var scenario = ScenarioReader.Load(arguments.GetValue(_scenario), arguments.GetValue(_set) ?? []);
        var target = arguments.Read(_ber, Rules.Number(Planner.LowestBer, Planner.HighestBer), scenario.TargetBer);
        scenario = scenario with { TargetBer = target };
        double? RateOf(Option<string?> option) =>
            arguments.GetValue(option) is { } rate ? Quantities.ParseRate(rate, option.Name) : null;
        var budget = new Budget(RateOf(_link), RateOf(_fusionLink), scenario.SymbolRate);
        var layouts = arguments.ReadEach(_clusters, ListRules.Clusters);
        Partition[] partitions =
            [.. layouts.Select(layout => layout.On(scenario.Antennas)).Distinct().DefaultIfEmpty(scenario.Clusters)];
        var planner = new Planner(
            Experiment.Load(scenario), budget, new Bench(arguments.ThreadCount(_threads), stop), arguments.GetValue(_frames));

        using var folder = OutputFolder.Create(
            arguments.GetValue(_out), $"plan {scenario.Name}", arguments.GetValue(_force), PlanFiles.All);
        Plan plan;
        try
        {
            using var view = new ProgressView();
            var frames = Figures.Count(planner.Frames, "frame");
            view.WriteLine(PlainText.Line($"Planning {scenario.Name} into {folder.Path}, at {frames} a point."));
            plan = await planner.RunAsync(partitions, (receiver, share) => view.Report($"measuring {receiver}", share));
        }
        catch (OperationCanceledException)
        {
            folder.Discard();
            throw;
        }

        var report = PlanReport.Of(plan);
        PlanFiles.Write(folder, plan, report);
        Console.Write(arguments.GetValue(_json) ? StudyJson.Of(report) : PlanTable.Text(report));
        var next = plan.Best is null ? "" : $" To run the best receiver: dbp run {folder.PathOf(PlanFiles.Best)}";
        Console.Error.WriteLine(PlainText.Line($"{PlanFiles.Table} and {PlanFiles.Plot} are in {folder.Path}.{next}"));
        return ExitStatus.Done;
    }
}
