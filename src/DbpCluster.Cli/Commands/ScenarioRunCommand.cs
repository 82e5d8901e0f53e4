using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy;
using DbpCluster.Reporting;
using DbpCluster.Reporting.Metrics;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Cli.Commands;

/// <summary>Runs a sweep as its coordinator, with the results going to the sink.</summary>
internal delegate Task<RunOutcome> Runner(IRunSink sink, RunSettings settings);

/// <summary>What <c>dbp run</c> and <c>dbp fusion</c> share: a scenario in, and a run's folder and its table out.</summary>
internal abstract class ScenarioRunCommand : DbpCommand
{
    private const int MetricsPort = 9464;

    private readonly ScenarioOptions _scenario;
    private readonly FolderOptions _folder;
    private readonly Option<long?> _frames, _threads;
    private readonly Option<string> _metrics;

    protected ScenarioRunCommand(string name, string description, string example)
        : base(name, description, example)
    {
        _scenario = new(this, $"{ScenarioOptions.FileOrName} Default: a short run of the paper's system", canSweep: true);
        (_folder, _frames, _threads) = (new(this), this.AddFrames(), this.AddThreads());
        _metrics = this.AddText("--metrics", "HOST:PORT", "Serve Prometheus metrics at this address");
        Plugins = new PluginFileOptions(this);
    }

    protected PluginFileOptions Plugins { get; }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        // Everything that can be wrong with the input is found before a folder is touched or a node is started.
        var threads = arguments.ThreadCount(_threads);
        using var plugins = Plugins.Load(arguments, context, threads);
        var document = _scenario.Load(arguments, context, arguments.GetValue(_frames), plugins.Catalogue);
        var prepared = PreparedSweep.Load(SweepReader.Read(document));
        var sweep = prepared.Sweep;
        var (mode, run) = Prepare(arguments, context, prepared, threads);
        using var metrics = ServeMetrics(arguments.GetValue(_metrics));
        string?[] inputs =
            [_scenario.Name(arguments, context), .. sweep.Curves.SelectMany(curve => curve.Scenario.Files).Distinct()];
        using var folder = RunFolder.Open(_folder.Read(arguments, context, inputs), prepared, mode);
        RunOutcome outcome;
        using (var view = new RunView(new ProgressView(context)))
        {
            plugins.Print = line => view.Logger.Information("{Line:l}", line);
            try
            {
                view.Logger.Information(
                    "Running {Name:l} in {Mode:l} mode into {Folder:l}.", sweep.First.Name, mode, folder.Path);
                Sweep.Listed(sweep.Skipped).Concat(prepared.Cautions).ToList()
                    .ForEach(caution => view.Logger.Warning("{Caution:l}", caution));
                if (metrics is not null)
                {
                    view.Logger.Information("Metrics are on port {Port}, at /metrics.", metrics.Port);
                }

                var settings =
                    new RunSettings(threads) { Log = view.Logger, Clock = context.Clock, Resume = folder.EarlierPoints };
                outcome = await run(new RunSinks(metrics is null ? [folder, view] : [folder, view, metrics]), settings);
            }
            catch (BadInputException)
            {
                folder.Discard();
                throw;
            }
        }

        plugins.Dispose();
        folder.Finish(outcome);
        context.Output.Write(ResultsTable.Text(sweep, outcome.Points, prepared.Notes.Concat(prepared.Cautions)));
        return Conclude(context, outcome, folder, plugins.Paths.Count > 0);
    }

    /// <summary>Checks the command's own options. Returns the mode's name and the way to run.</summary>
    protected abstract (string Mode, Runner Run) Prepare(
        ParseResult arguments, CommandContext context, PreparedSweep prepared, int threads);

    private static ExitStatus Conclude(CommandContext context, RunOutcome outcome, RunFolder folder, bool hasPlugins)
    {
        if (outcome.End == RunEnd.Completed)
        {
            context.Tell($"The results and report.html are in {folder.Path}.");
            return ExitStatus.Done;
        }

        context.Errors.WriteLine(
            PlainText.Lines(outcome.Failure is null ? "Interrupted." : $"The run failed. {outcome.Failure}"));
        var earlier = folder.Path == folder.Home ? "" : $", and the earlier results are still in {folder.Home}";
        context.Tell($"The counts so far are in {folder.Path}{earlier}. {FolderOptions.HowToResume(folder.Home)}");
        if (hasPlugins && outcome.End == RunEnd.Failed)
        {
            context.Tell("If you edit a plug-in after it has counted frames, start again with --force or with another --out.");
        }

        return outcome.End == RunEnd.Failed ? ExitStatus.Failed : ExitStatus.Interrupted;
    }

    private MetricsSink? ServeMetrics(string? address) =>
        address is not null && Endpoint.Parse(_metrics.Name, address, MetricsPort) is var endpoint
            ? MetricsSink.Start(endpoint.Host, endpoint.Port)
            : null;
}
