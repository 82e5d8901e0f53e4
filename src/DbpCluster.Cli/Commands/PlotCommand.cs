using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Reporting.ColumnPlots;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Commands;

internal sealed class PlotCommand : DbpCommand
{
    private readonly Argument<string[]> _folders;
    private readonly Option<string> _x, _y;
    private readonly Option<string[]> _where;
    private readonly Option<string?> _out;
    private readonly Option<bool> _force;

    public PlotCommand()
        : base(
            "plot",
            "Draw one column of the results against another, for a paper",
            "dbp plot night --x sweep.clusters --y snr_db_at_target --where receiver=gmp --out figure.pdf")
    {
        _folders = Take(new Argument<string[]>("RUN") { Description = "The runs' folders. Default: the newest under results/" });
        (_x, _y) = (TakeColumn("--x", "across", "snr_db"), TakeColumn("--y", "up", "ber"));
        _where = Take(new Option<string[]>("--where")
        {
            Description = "Only the rows with this value, or with one of several, as receiver=gmp,mmse",
            HelpName = "COLUMN=VALUE",
        });
        _out = Take(new Option<string?>("--out")
        {
            Description = "The file to write: .svg, .pdf, .tex (pgfplots) or .csv. Default: a new figure.svg here",
            HelpName = "FILE",
        });
        _force = Take(SharedOptions.Force());
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var folders = arguments.GetValue(_folders) is [_, ..] named ? named : [StoredRun.Newest()];
        var request = new PlotRequest(
            arguments.GetRequiredValue(_x), arguments.GetRequiredValue(_y), arguments.GetValue(_where) ?? []);
        var writing = Task.Run(
            () => PlotFile.Write(folders, request, arguments.GetValue(_out), arguments.GetValue(_force)), stop);
        var (path, remarks) = await writing.WaitAsync(stop);
        Console.Error.Write(string.Concat(remarks.Select(remark => PlainText.Line(remark) + "\n")));
        Console.WriteLine(PlainText.Line(path));
        return ExitStatus.Done;
    }

    private Option<string> TakeColumn(string option, string way, string usual) => Take(new Option<string>(option)
    {
        Description = $"The column of results.csv or summary.csv that goes {way}",
        HelpName = "COLUMN",
        DefaultValueFactory = _ => usual,
    });
}
