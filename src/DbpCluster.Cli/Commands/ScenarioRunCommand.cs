using System.CommandLine;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Transport;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Metrics;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Cli.Commands;

/// <summary>Runs an experiment as its fusion node, with the results going to the sink.</summary>
internal delegate Task<RunOutcome> Runner(IRunSink sink, RunSettings settings, CancellationToken stop);

/// <summary>What <c>dbp run</c> and <c>dbp fusion</c> share: a scenario in, and a run's folder and its table out.</summary>
internal abstract class ScenarioRunCommand : DbpCommand
{
    private const int MetricsPort = 9464;

    private readonly Argument<string?> _scenario;
    private readonly Option<string?> _out;
    private readonly Option<bool> _force;
    private readonly Option<bool> _resume;
    private readonly Option<string[]> _set;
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
        (_out, _force) = (Take(SharedOptions.Out()), Take(SharedOptions.Force()));
        _resume = Take(new Option<bool>("--resume") { Description = "Continue the run in --out from its last checkpoint" });
        (_set, _frames, _threads) = (Take(SharedOptions.Set()), Take(SharedOptions.Frames()), Take(SharedOptions.Threads()));
        _metrics = Take(new Option<string?>("--metrics") { Description = "Serve Prometheus metrics", HelpName = "HOST:PORT" });
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        // Everything that can be wrong with the input is found before a folder is touched or a node is started.
        var scenario = ScenarioReader.Load(
            arguments.GetValue(_scenario), arguments.GetValue(_set) ?? [], arguments.GetValue(_frames));
        var experiment = Experiment.Load(scenario);
        var (mode, run) = Prepare(arguments, experiment);
        using var metrics = ServeMetrics(arguments.GetValue(_metrics));
        using var folder = OpenFolder(arguments, experiment, mode);
        RunOutcome outcome;
        using (var view = new RunView())
        {
            try
            {
                view.Logger.Information("Running {Name:l} in {Mode:l} mode into {Folder:l}.", scenario.Name, mode, folder.Path);
                if (metrics is not null)
                {
                    view.Logger.Information("Metrics are on port {Port}, at /metrics.", metrics.Port);
                }

                var settings = new RunSettings(arguments.ThreadCount(_threads)) { Log = view.Logger, Resume = folder.State };
                outcome = await run(new RunSinks(metrics is null ? [folder, view] : [folder, view, metrics]), settings, stop);
            }
            catch (BadInputException)
            {
                folder.Discard();
                throw;
            }
        }

        folder.Finish(outcome);
        Console.Write(ResultsTable.Text(scenario, outcome.Points));
        return Conclude(outcome, folder.Path);
    }

    /// <summary>Checks the command's own options. Returns the mode's name and the way to run.</summary>
    protected abstract (string Mode, Runner Run) Prepare(ParseResult arguments, Experiment experiment);

    private static ExitStatus Conclude(RunOutcome outcome, string folder)
    {
        if (outcome.End == RunEnd.Completed)
        {
            Console.Error.WriteLine(PlainText.Line($"The results and report.html are in {folder}."));
            return ExitStatus.Done;
        }

        Console.Error.WriteLine(PlainText.Lines(outcome.Failure is null ? "Interrupted." : $"The run failed. {outcome.Failure}"));
        Console.Error.WriteLine(PlainText.Line(
            $"What was counted is in {folder}. To go on, give the same command with --resume and that folder as --out."));
        return outcome.End == RunEnd.Failed ? ExitStatus.Failed : ExitStatus.Interrupted;
    }

    private MetricsSink? ServeMetrics(string? address) =>
        address is not null && Endpoint.Parse(_metrics.Name, address, MetricsPort) is var endpoint
            ? MetricsSink.Start(endpoint.Host, endpoint.Port)
            : null;

    private RunFolder OpenFolder(ParseResult arguments, Experiment experiment, string mode) =>
        (arguments.GetValue(_resume), arguments.GetValue(_force), arguments.GetValue(_out)) switch
        {
            (false, var force, var folder) => RunFolder.Create(folder, experiment, mode, force),
            (true, true, _) =>
                throw new BadInputException("--resume keeps earlier results, and --force overwrites them. Give one of the two."),
            (true, _, null) => throw new BadInputException("--resume needs --out DIR, the folder of the run to continue."),
            (true, _, { } folder) => RunFolder.Resume(folder, experiment, mode),
        };
}
