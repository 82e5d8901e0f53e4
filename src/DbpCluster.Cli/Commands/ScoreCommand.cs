using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Offline;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Cli.Commands;

internal sealed class ScoreCommand : OfflineCommand
{
    private readonly Argument<string> _frames, _beliefs;
    private readonly Option<string?> _name, _mean, _variance, _llr, _axes;
    private readonly FolderOptions _folder;
    private readonly Option<long?> _threads;

    public ScoreCommand()
        : base("score", "Decode and count another detector's beliefs or LLRs into a run's folder",
            "dbp score frames.npz mine.npz --out mine")
    {
        _frames = Take(new Argument<string>("FRAMES") { Description = "The file that dbp frames wrote" });
        _beliefs = Take(new Argument<string>("BELIEFS")
        {
            Description = "A file with mean and variance, each as (vectors, users), or with llr as (vectors, users, bits)",
        });
        _folder = new FolderOptions(this, canResume: false);
        _name = TakeText("--name", "NAME", "The receiver's name in the results. Default: that of the beliefs' file");
        _mean = TakeText("--mean", "NAME", "The means' array, or a file that holds it. Default: mean");
        _variance = TakeText("--variance", "NAME", "The variances' array, or a file that holds it. Default: variance");
        _llr = TakeText("--llr", "NAME", "The LLRs' array, or a file that holds it, to score in place of beliefs");
        _axes = TakeText("--axes", "ORDER", "The order of their axes. Default: vector,user, and for LLRs vector,user,bit");
        _threads = Take(SharedOptions.Threads());
    }

    public override Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var beliefs = new BeliefSources(
            arguments.GetRequiredValue(_beliefs), arguments.GetValue(_mean), arguments.GetValue(_variance),
            arguments.GetValue(_axes), arguments.GetValue(_llr));
        var scoring = new Scoring(arguments.GetRequiredValue(_frames), beliefs, arguments.GetValue(_name));
        IReadOnlyList<PointResult> points = [];
        Show("decoding", arguments.ThreadCount(_threads), job => points = scoring.Run(job), stop);
        var destination = _folder.Read(
            arguments, arguments.GetValue(_frames), beliefs.Path, beliefs.Mean, beliefs.Variance, beliefs.Llr);
        var folder = ScoredFolder.Write(destination, scoring.Experiment, points);
        Console.Write(ResultsTable.Text(Sweep.Of(scoring.Experiment.Scenario), points));
        Console.Error.WriteLine(PlainText.Line($"The results and report.html are in {folder}."));
        return Task.FromResult(ExitStatus.Done);
    }
}
