using System.CommandLine;
using DbpCluster.Cli.Options;
using DbpCluster.Cli.Terminal;
using DbpCluster.Emulation.Values;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Studies.Paper;

namespace DbpCluster.Cli.Commands;

internal sealed class PaperCommand : StudyCommand
{
    private readonly Option<string[]> _figure;
    private readonly Option<bool> _quick;
    private readonly Option<long?> _frames, _threads;
    private readonly FolderOptions _folder;

    public PaperCommand()
        : base("paper", "Reproduce the paper's figures and table, and test its claims", "dbp paper --quick --figure 6")
    {
        _figure = this.AddOption<string[]>("--figure", "N", "Make only this figure, from 3 to 7, or several, such as 5,6");
        _quick = this.AddFlag("--quick", "Use a tenth of the frames. Curves are rougher, and intervals wider");
        (_frames, _threads) = (this.AddFrames(), this.AddThreads());
        _folder = new FolderOptions(this);
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CommandContext context)
    {
        var figures = arguments.ReadEach(_figure, Rules.Whole(PaperStudy.FirstFigure, PaperStudy.LastFigure));
        var effort = new Effort(arguments.GetValue(_quick), arguments.GetValue(_frames));
        var study = new PaperStudy(effort, [.. figures.Select(number => (int)number)]);
        var destination = _folder.Read(arguments, context);
        using var folder = OutputFolder.Take(destination, Name, study.Files);
        try
        {
            await StudyAsync(context, folder, destination, study.Identity, arguments.ThreadCount(_threads), (runner, view) =>
            {
                view.Tell($"Reproducing the paper into {folder.Path}.");
                return study.RunAsync(folder, runner, (label, share) => view.Report(label, share));
            });
        }
        catch (OperationCanceledException) when (study.FiguresMade > 0)
        {
            context.Tell($"{folder.Path} holds the {Display.Count(study.FiguresMade, "figure")} finished so far.");
            throw;
        }

        context.Output.Write(ClaimsPage.Text(study.Checks));
        context.Tell($"The figures and {PaperStudy.Claims} are in {folder.Path}.");
        return ExitStatus.Done;
    }
}
