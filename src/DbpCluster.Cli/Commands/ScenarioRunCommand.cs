using System.CommandLine;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy;
using DbpCluster.Reporting;
using DbpCluster.Reporting.Metrics;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Cli.Commands;

/// <summary>Runs a campaign as its coordinator, with the results going to the sink.</summary>
internal delegate Task<RunOutcome> Runner(IRunSink sink, RunSettings settings, CancellationToken stop);

/// <summary>What <c>dbp run</c> and <c>dbp fusion</c> share: a scenario in, and a run's folder and its table out.</summary>
internal abstract class ScenarioRunCommand : DbpCommand
{
    private const int MetricsPort = 9464;

    private readonly Argument<string?> _scenario;
    private readonly FolderOptions _folder;
    private readonly Option<string[]> _set, _sweep;
    private readonly Option<long?> _frames;
    private readonly Option<long?> _threads;
    private readonly Option<string?> _metrics;

    protected ScenarioRunCommand(string name, string description, string example)
        : base(name, description, example)
    {
        _scenario = Take(new Argument<string?>("SCENARIO")
        {
            Description = "A file, or a name from 'dbp scenarios'. Default: a short run of the paper's system",
            Arity = ArgumentArity.ZeroOrOne,
        });
        _folder = new FolderOptions(this);
        (_set, _sweep) = (Take(SharedOptions.Set()), Take(SharedOptions.Sweep()));
        (_frames, _threads) = (Take(SharedOptions.Frames()), Take(SharedOptions.Threads()));
        _metrics = Take(new Option<string?>("--metrics") { Description = "Serve Prometheus metrics", HelpName = "HOST:PORT" });
        Plugins = new PluginArguments(this);
    }

    protected PluginArguments Plugins { get; }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        // Everything that can be wrong with the input is found before a folder is touched or a node is started.
        using var plugins = Plugins.Load(arguments, arguments.ThreadCount(_threads), stop);
        var asked = SweepReader.Read(ScenarioDocument.Load(
            arguments.GetValue(_scenario), arguments.GetValue(_set) ?? [], arguments.GetValue(_frames),
            arguments.GetValue(_sweep), plugins.Catalogue));
        var campaign = PreparedSweep.Load(asked);
        var sweep = campaign.Sweep;
        var (mode, run) = Prepare(arguments, campaign, arguments.ThreadCount(_threads));
        using var metrics = ServeMetrics(arguments.GetValue(_metrics));
        string?[] inputs = [arguments.GetValue(_scenario), .. sweep.Curves.SelectMany(curve => curve.Scenario.Files).Distinct()];
        using var folder = RunFolder.Open(_folder.Read(arguments, inputs), campaign, mode);
        RunOutcome outcome;
        using (var view = new RunView())
        {
            plugins.Print = line => view.Logger.Information("{Line:l}", line);
            try
            {
                view.Logger.Information(
                    "Running {Name:l} in {Mode:l} mode into {Folder:l}.", sweep.First.Name, mode, folder.Path);
                Sweep.Listed(sweep.Skipped).Concat(campaign.Cautions).ToList()
                    .ForEach(caution => view.Logger.Warning("{Caution:l}", caution));
                if (metrics is not null)
                {
                    view.Logger.Information("Metrics are on port {Port}, at /metrics.", metrics.Port);
                }

                var settings =
                    new RunSettings(arguments.ThreadCount(_threads)) { Log = view.Logger, Resume = folder.EarlierPoints };
                outcome = await run(new RunSinks(metrics is null ? [folder, view] : [folder, view, metrics]), settings, stop);
            }
            catch (BadInputException)
            {
                folder.Discard();
                throw;
            }
        }

        plugins.Dispose();
        folder.Finish(outcome);
        Console.Write(ResultsTable.Text(sweep, outcome.Points, campaign.Notes.Concat(campaign.Cautions)));
        return Conclude(outcome, folder, plugins.Paths.Count > 0);
    }

    /// <summary>Checks the command's own options. Returns the mode's name and the way to run.</summary>
    protected abstract (string Mode, Runner Run) Prepare(ParseResult arguments, PreparedSweep campaign, int threads);

    private static ExitStatus Conclude(RunOutcome outcome, RunFolder folder, bool hasPlugins)
    {
        if (outcome.End == RunEnd.Completed)
        {
            Console.Error.WriteLine(PlainText.Line($"The results and report.html are in {folder.Path}."));
            return ExitStatus.Done;
        }

        Console.Error.WriteLine(PlainText.Lines(outcome.Failure is null ? "Interrupted." : $"The run failed. {outcome.Failure}"));
        var earlier = folder.Path == folder.Home ? "" : $", and the earlier results are still in {folder.Home}";
        Console.Error.WriteLine(
            PlainText.Line($"What was counted is in {folder.Path}{earlier}. {FolderOptions.HowToResume(folder.Home)}"));
        if (hasPlugins && outcome.End == RunEnd.Failed)
        {
            Console.Error.WriteLine("If you edit a plug-in that has counted frames, start anew: with --force, or another --out.");
        }

        return outcome.End == RunEnd.Failed ? ExitStatus.Failed : ExitStatus.Interrupted;
    }

    private MetricsSink? ServeMetrics(string? address) =>
        address is not null && Endpoint.Parse(_metrics.Name, address, MetricsPort) is var endpoint
            ? MetricsSink.Start(endpoint.Host, endpoint.Port)
            : null;
}
