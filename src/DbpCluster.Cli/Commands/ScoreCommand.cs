using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Offline;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Cli.Commands;

internal sealed class ScoreCommand : DbpCommand
{
    private readonly Argument<string> _frames, _beliefs;
    private readonly Option<string> _name, _mean, _variance, _llr, _axes;
    private readonly FolderOptions _folder;
    private readonly Option<long?> _threads;

    public ScoreCommand()
        : base("score", "Decode another detector's beliefs or LLRs, count the errors and write a run's folder",
            "dbp score frames.npz mine.npz --out mine")
    {
        _frames = this.AddArgument<string>("FRAMES", "The file that 'dbp frames' wrote");
        _beliefs = this.AddArgument<string>(
            "BELIEFS", "A file with mean and variance of shape (vectors, users), or with llr of shape (vectors, users, bits)");
        _folder = new FolderOptions(this, canResume: false);
        _name = this.AddText("--name", "NAME", "The receiver's name in the results. Default: the name of the file BELIEFS");
        _mean = this.AddText("--mean", "NAME", "The name of the array of means, or its file. Default: mean");
        _variance = this.AddText("--variance", "NAME", "The name of the array of variances, or its file. Default: variance");
        _llr = this.AddText("--llr", "NAME", "The name of the array of LLRs, or its file. It replaces mean and variance");
        _axes = this.AddText("--axes", "ORDER", "The order of the axes. Default: vector,user, or vector,user,bit for LLRs");
        _threads = this.AddThreads();
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        var frames = context.PathOf(arguments.GetRequiredValue(_frames));
        var beliefs = new BeliefSources(
            context.PathOf(arguments.GetRequiredValue(_beliefs)), Source(_mean), Source(_variance), arguments.GetValue(_axes),
            Source(_llr));
        var scoring = new Scoring(frames, beliefs, arguments.GetValue(_name));
        IReadOnlyList<PointResult> points = [];
        ProgressView.Show(context, "decoding", arguments.ThreadCount(_threads), job => points = scoring.Run(job));
        var destination = _folder.Read(arguments, context, frames, beliefs.Path, beliefs.Mean, beliefs.Variance, beliefs.Llr);

        // The folder is opened only now, so bad beliefs never cost earlier results.
        using var folder = RunFolder.Open(destination, PreparedSweep.Of(scoring.Experiment), RunRecord.ScoreMode);
        points.ToList().ForEach(folder.PointEnded);
        folder.Finish(new RunOutcome(RunEnd.Completed, points));
        context.Output.Write(ResultsTable.Text(Sweep.Of(scoring.Experiment.Scenario), points));
        context.Tell($"The results and report.html are in {folder.Path}.");
        return Task.FromResult(ExitStatus.Done);

        string? Source(Option<string> option) => context.PathOrName(arguments.GetValue(option));
    }
}
