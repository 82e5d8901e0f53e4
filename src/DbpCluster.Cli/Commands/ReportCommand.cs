using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Page;

namespace DbpCluster.Cli.Commands;

internal sealed class ReportCommand : DbpCommand
{
    private readonly Argument<string[]> _folders;
    private readonly Option<string?> _out;
    private readonly Option<bool> _force;

    public ReportCommand()
        : base("report", "Make the HTML report of one run, or compare several", "dbp report before after --out change.html")
    {
        _folders = Take(new Argument<string[]>("DIR") { Description = "The runs' folders. Default: the newest under results/" });
        _out = Take(new Option<string?>("--out")
        {
            Description = "The page to write. Default: the run's report.html, or for several runs a new comparison.html here",
            HelpName = "FILE",
        });
        _force = Take(SharedOptions.Force());
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var folders = arguments.GetValue(_folders) is [_, ..] named ? named : [StoredRun.Newest()];
        var writing = Task.Run(() => ReportPage.Write(folders, arguments.GetValue(_out), arguments.GetValue(_force)), stop);
        Console.WriteLine(PlainText.Line(await writing.WaitAsync(stop)));
        return ExitStatus.Done;
    }
}
