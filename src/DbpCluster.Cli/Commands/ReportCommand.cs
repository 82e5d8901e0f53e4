using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Page;

namespace DbpCluster.Cli.Commands;

internal sealed class ReportCommand : DbpCommand
{
    private readonly Argument<string[]> _folders;
    private readonly Option<string> _out, _baseline;
    private readonly Option<bool> _force;

    public ReportCommand()
        : base("report", "Make the HTML report of one run, or compare several", "dbp report before after --out change.html")
    {
        _folders = this.AddArgument<string[]>("DIR", "The folders of the runs. Default: the newest under results/");
        _out = this.AddText(
            "--out", "FILE", "The page to write. Default: the run's report.html, or a new comparison.html for several runs");
        _baseline = this.AddText("--baseline", "NAME", "Add each receiver's gain in dB over this one, with a paired interval");
        _force = this.AddForce();
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        var folders = LabelledRun.Distinct(FolderOptions.NamedOrNewest(arguments.GetValue(_folders), context));
        var file = context.PathOf(arguments.GetValue(_out))
            ?? (folders.Count > 1 ? NamedFile.New(context.PathOf("comparison"), ".html") : null);
        var (force, baseline) = (arguments.GetValue(_force), arguments.GetValue(_baseline));
        var writing = Task.Run(() => ReportPage.Write(folders, file, force, baseline, context.Errors));
        context.Print(await writing.WaitAsync(context.Stop));
        return ExitStatus.Done;
    }
}
