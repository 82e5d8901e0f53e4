using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Studies.Planning;

namespace DbpCluster.Cli.Commands;

internal sealed class PlanCommand : StudyCommand
{
    private readonly ScenarioOptions _scenario;
    private readonly Option<string> _ber, _bler, _link, _fusionLink, _latency;
    private readonly Option<string[]> _clusters, _topologies;
    private readonly Option<long?> _frames, _threads;
    private readonly FolderOptions _folder;
    private readonly PluginFileOptions _plugins;
    private readonly Option<bool> _json;

    public PlanCommand()
        : base("plan", "Find the receivers with the best trade-off between SNR and bandwidth",
            "dbp plan --ber 1e-3 --link 100Gbit")
    {
        _scenario = new(this, $"{ScenarioOptions.FileOrName} Default: the paper's system");
        _ber = this.AddText("--ber", "BER", "The BER to reach. Default: target_ber");
        _bler = this.AddText("--bler", "BLER", "The BLER to reach, instead of a BER. Default: target_bler");
        _link = this.AddText("--link", "RATE", "The capacity of a link in each direction, such as 100Gbit");
        _fusionLink = this.AddText("--fusion-link", "RATE", "The capacity of all links into fusion together");
        _latency = this.AddText("--latency", "TIME", "The limit on the modelled latency, such as 500us");
        _topologies = this.AddOption<string[]>("--topologies", "LIST", "The topologies to try. Default: star,chain,tree");
        _clusters = this.AddOption<string[]>(
            "--clusters", "LIST", "The partitions to try, such as 2,4,8 or 3,80+20+20. Default: the scenario's");
        (_frames, _threads) = (this.AddFrames(), this.AddThreads());
        (_folder, _plugins, _json) = (new FolderOptions(this), new PluginFileOptions(this), this.AddJson());
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        using var plugins = _plugins.Load(arguments, context, arguments.ThreadCount(_threads));
        using var stopping = context.Stop.Register(plugins.Dispose);
        var scenario = ScenarioReader.Read(_scenario.Load(arguments, context, frames: null, plugins.Catalogue));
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

        var destination = _folder.Read(arguments, context, [_scenario.Name(arguments, context), .. scenario.Files]);
        using var folder = OutputFolder.Take(destination, $"plan {scenario.Name}", PlanFiles.All);
        (Plan plan, PlanReport report) = (null!, null!);
        await StudyAsync(context, folder, destination, planner.Identity, threads, async (runner, view) =>
        {
            plugins.Print = view.Tell;
            view.Tell($"Planning {scenario.Name} into {folder.Path}, with {Display.Count(planner.Frames, "frame")} per point.");
            experiment.Notes.Concat(experiment.Cautions).ToList().ForEach(view.Tell);
            plan = await planner.RunAsync(space, runner, (receiver, share) => view.Report($"measuring {receiver}", share));
            report = PlanReport.Of(plan);
            PlanFiles.Write(folder, plan, report);
            runner.Journal?.Written();
        });

        context.Output.Write(arguments.GetValue(_json) ? report.ToJson() : PlanTable.Text(report));
        if (plan.Failures.FirstOrDefault() is ({ } failed, var reason))
        {
            context.Errors.WriteLine(PlainText.Lines(
                $"{Display.Count(plan.Failures.Count, "receiver")} failed in a short format. "
                + $"One is {failed.Receiver.Name}:\n{reason}"));
        }

        var file = plan.Best?.Candidate.Detector.Kind is PluginKind kind ? $" --plugin {plugins.PathOf(kind.File)}" : "";
        var next = plan.Best is null ? "" : $" To run the best receiver: dbp run {folder.PathOf(PlanFiles.Best)}{file}";
        context.Tell($"{PlanFiles.Table} and {PlanFiles.Plot} are in {folder.Path}.{next}");
        return ExitStatus.Done;
    }

    private Target? TargetOf(ParseResult arguments)
    {
        var (ofBits, ofBlocks) = (arguments.GetValue(_ber) is not null, arguments.GetValue(_bler) is not null);
        var (lowest, highest) = Planner.RangeOf(ofBlocks);
        return ofBits && ofBlocks ? throw new BadInputException("--ber and --bler each set the target. Give only one of them.")
            : ofBits || ofBlocks ? new(arguments.Read(ofBlocks ? _bler : _ber, Rules.Number(lowest, highest), 0), ofBlocks)
            : null;
    }
}
