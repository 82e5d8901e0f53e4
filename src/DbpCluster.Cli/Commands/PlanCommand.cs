using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Studies;
using DbpCluster.Studies.Planning;

namespace DbpCluster.Cli.Commands;

internal sealed class PlanCommand : StudyCommand
{
    private readonly Argument<string?> _scenario;
    private readonly Option<string?> _ber, _bler;
    private readonly Option<string?> _link;
    private readonly Option<string?> _fusionLink;
    private readonly Option<string?> _latency;
    private readonly Option<string[]> _clusters, _topologies;
    private readonly Option<string[]> _set;
    private readonly Option<long?> _frames;
    private readonly Option<long?> _threads;
    private readonly FolderOptions _folder;
    private readonly PluginArguments _plugins;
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
        _bler = Take(
            new Option<string?>("--bler") { Description = "Or the BLER to reach. Default: target_bler", HelpName = "BLER" });
        _link = Take(new Option<string?>("--link") { Description = "What a link carries each way, as 100Gbit", HelpName = "RATE" });
        _fusionLink = Take(
            new Option<string?>("--fusion-link") { Description = "What fusion can take in from all links", HelpName = "RATE" });
        _latency = Take(
            new Option<string?>("--latency") { Description = "The most modelled latency, as 500us", HelpName = "TIME" });
        _topologies = Take(
            new Option<string[]>("--topologies") { Description = "Shapes to try. Default: star,chain,tree", HelpName = "LIST" });
        _clusters = Take(new Option<string[]>("--clusters")
        {
            Description = "Partitions to try, as 2,4,8 or 3,80+20+20. Default: the scenario's",
            HelpName = "LIST",
        });
        (_set, _frames, _threads) = (Take(SharedOptions.Set()), Take(SharedOptions.Frames()), Take(SharedOptions.Threads()));
        (_folder, _plugins, _json) = (new FolderOptions(this), new PluginArguments(this), Take(SharedOptions.Json()));
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        using var plugins = _plugins.Load(arguments, arguments.ThreadCount(_threads), stop);
        using var stopping = stop.Register(plugins.Dispose);
        var scenario =
            ScenarioReader.Load(arguments.GetValue(_scenario), arguments.GetValue(_set) ?? [], catalogue: plugins.Catalogue);
        scenario = scenario with { Target = TargetOf(arguments) ?? scenario.Target };
        foreach (var (option, key) in new[] { (_link, BudgetKeys.Link), (_fusionLink, BudgetKeys.FusionLink) })
        {
            scenario = arguments.GetValue(option) is { } rate ? scenario.With(key, Quantities.ParseRate(rate, option.Name))
                : scenario;
        }

        if (arguments.GetValue(_latency) is not null)
        {
            scenario = scenario.With(BudgetKeys.Latency, arguments.Read(_latency, BudgetKeys.Latency.Rule, default));
        }

        var space = SearchSpace.Of(
            scenario, arguments.ReadEach(_clusters, ListRules.Clusters).Select(layout => layout.On(scenario.Antennas)),
            arguments.ReadEach(_topologies, TopologyKeys.Topology.Rule));
        var (experiment, threads) = (Experiment.Load(scenario), arguments.ThreadCount(_threads));
        var planner = new Planner(experiment, arguments.GetValue(_frames));
        planner.RequireMemory(space, threads);

        var destination = _folder.Read(arguments, [arguments.GetValue(_scenario), .. scenario.Files]);
        using var folder = OutputFolder.Take(destination, $"plan {scenario.Name}", PlanFiles.All);
        (Plan plan, PlanReport report) = (null!, null!);
        await StudyAsync(folder, destination, planner.Identity, threads, async (bench, view) =>
        {
            plugins.Print = line => view.WriteLine(PlainText.Line(line));
            var frames = Display.Count(planner.Frames, "frame");
            view.WriteLine(PlainText.Line($"Planning {scenario.Name} into {folder.Path}, at {frames} a point."));
            experiment.Notes.Concat(experiment.Cautions).ToList()
                .ForEach(caution => view.WriteLine(PlainText.Line(caution)));
            plan = await planner.RunAsync(space, bench, (receiver, share) => view.Report($"measuring {receiver}", share));
            report = PlanReport.Of(plan);
            PlanFiles.Write(folder, plan, report);
            bench.Journal?.Written();
        }, stop);

        Console.Write(arguments.GetValue(_json) ? StudyJson.Of(report) : PlanTable.Text(report));
        if (plan.Failures.FirstOrDefault() is ({ } failed, var reason))
        {
            Console.Error.WriteLine(PlainText.Lines(
                $"{Display.Count(plan.Failures.Count, "receiver")} failed in a short format. "
                + $"One is {failed.Receiver.Name}:\n{reason}"));
        }

        var file = plan.Best?.Candidate.Detector.Kind is PluginKind kind ? $" --plugin {plugins.PathOf(kind.File)}" : "";
        var next = plan.Best is null ? "" : $" To run the best receiver: dbp run {folder.PathOf(PlanFiles.Best)}{file}";
        Console.Error.WriteLine(PlainText.Line($"{PlanFiles.Table} and {PlanFiles.Plot} are in {folder.Path}.{next}"));
        return ExitStatus.Done;
    }

    private Target? TargetOf(ParseResult arguments)
    {
        var (ofBits, ofBlocks) = (arguments.GetValue(_ber) is not null, arguments.GetValue(_bler) is not null);
        var (lowest, highest) = Planner.RangeOf(ofBlocks);
        return ofBits && ofBlocks ? throw new BadInputException("--bler stands in place of --ber. Give one of the two.")
            : ofBits || ofBlocks ? new(arguments.Read(ofBlocks ? _bler : _ber, Rules.Number(lowest, highest), 0), ofBlocks)
            : null;
    }
}
