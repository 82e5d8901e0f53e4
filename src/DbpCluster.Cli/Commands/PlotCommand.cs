using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Phy;
using DbpCluster.Reporting.ColumnPlots;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Cli.Commands;

internal sealed class PlotCommand : DbpCommand
{
    private readonly Argument<string[]> _folders;
    private readonly Option<string> _x, _y, _cdf, _panels, _xLabel, _yLabel, _xLimits, _yLimits, _size, _out;
    private readonly Option<string[]> _where, _rename;
    private readonly Option<bool> _noIntervals, _force;

    public PlotCommand()
        : base(
            "plot",
            "Plot one column of the results against another, as a figure for a paper",
            "dbp plot night --x sweep.clusters --y snr_db_at_target --where receiver=gmp --out figure.pdf")
    {
        _folders = this.AddArgument<string[]>("RUN", "The folders of the runs. Default: the newest under results/");
        _x = this.AddText(
            "--x", "COLUMN",
            "The x axis: a column of results.csv, summary.csv, users.csv or best.csv. Default: snr_db or power_dbm");
        _y = this.AddText("--y", "COLUMN", "The column for the y axis. Default: ber");
        _cdf = this.AddText("--cdf", "COLUMN", "Draw the CDF of this column of drops.csv instead, such as se");
        _where = this.AddOption<string[]>(
            "--where", "COLUMN=VALUE", "Use only the rows with this value, or with one of several, as in receiver=gmp,mmse");
        _panels = this.AddText("--panels", "KEY", "Draw one panel for each value of this swept key or column");
        _xLabel = this.AddText("--xlabel", "TEXT", "The title of the x axis, with its unit");
        _yLabel = this.AddText("--ylabel", "TEXT", "The title of the y axis");
        _xLimits = this.AddText("--xlim", "LOW,HIGH", "The ends of the x axis. One may be left out");
        _yLimits = this.AddText("--ylim", "LOW,HIGH", "The ends of the y axis, as in 1e-4,1");
        _size =
            this.AddText("--size", "WxH", "The figure's size, as in 3.5x2.5 (inches), 88x60mm or a width alone. Default: 3.5");
        _rename = this.AddOption<string[]>("--rename", "OLD=NEW", "Show another name for a receiver, a swept key or a value");
        _noIntervals = this.AddFlag("--no-intervals", "Leave out the error bars");
        _out = this.AddText("--out", "FILE", "The file to write: .svg, .pdf, .tex (pgfplots) or .csv. Default: a new figure.svg");
        _force = this.AddForce();
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        var folders = FolderOptions.NamedOrNewest(arguments.GetValue(_folders), context);
        var (x, y, cdf) = (arguments.GetValue(_x), arguments.GetValue(_y), arguments.GetValue(_cdf));
        var request = cdf is null || (x ?? y) is null
            ? new PlotRequest(x, cdf ?? y ?? "ber", arguments.GetValue(_where) ?? []) { IsCdf = cdf is not null }
            : throw new BadInputException("--cdf chooses both axes, so leave --x and --y out.");
        var look = new FigureLook
        {
            XLabel = arguments.GetValue(_xLabel),
            YLabel = arguments.GetValue(_yLabel),
            XLimits = arguments.GetValue(_xLimits),
            YLimits = arguments.GetValue(_yLimits),
            Size = arguments.GetValue(_size),
            Renames = arguments.GetValue(_rename) ?? [],
            HidesIntervals = arguments.GetValue(_noIntervals),
        };
        request = request with { Panels = arguments.GetValue(_panels), Look = look };
        var file = context.PathOf(arguments.GetValue(_out)) ?? NamedFile.New(context.PathOf("figure"), ".svg");
        var remarks =
            await Task.Run(() => PlotFile.Write(folders, request, file, arguments.GetValue(_force))).WaitAsync(context.Stop);
        context.TellEach(remarks);
        context.Print(file);
        return ExitStatus.Done;
    }
}
