using System.CommandLine;
using DbpCluster.Emulation;
using DbpCluster.Emulation.Values;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Studies.Paper;

namespace DbpCluster.Cli.Commands;

internal sealed class PaperCommand : StudyCommand
{
    private readonly Option<string[]> _figure;
    private readonly Option<bool> _quick;
    private readonly Option<long?> _frames;
    private readonly Option<long?> _threads;
    private readonly FolderOptions _folder;

    public PaperCommand()
        : base("paper", "Reproduce the paper's figures and table, and test its claims", "dbp paper --quick --figure 6")
    {
        _figure = Take(
            new Option<string[]>("--figure") { Description = "Only this figure, from 3 to 7, or several as 5,6", HelpName = "N" });
        _quick = Take(new Option<bool>("--quick") { Description = "A tenth of the frames: rougher curves and wider intervals" });
        (_frames, _threads) = (Take(SharedOptions.Frames()), Take(SharedOptions.Threads()));
        _folder = new FolderOptions(this);
    }

    public override async Task<ExitStatus> RunAsync(ParseResult arguments, CancellationToken stop)
    {
        var figures = arguments.ReadEach(_figure, Rules.Whole(PaperStudy.FirstFigure, PaperStudy.LastFigure));
        var effort = new Effort(arguments.GetValue(_quick), arguments.GetValue(_frames));
        var (study, destination) = (new PaperStudy(effort, [.. figures.Select(number => (int)number)]), _folder.Read(arguments));
        using var folder = OutputFolder.Take(destination, Name, study.Files);
        try
        {
            await StudyAsync(folder, destination, study.Identity, arguments.ThreadCount(_threads), (bench, view) =>
            {
                view.WriteLine(PlainText.Line($"Reproducing the paper into {folder.Path}."));
                return study.RunAsync(folder, bench, (label, share) => view.Report(label, share));
            }, stop);
        }
        catch (OperationCanceledException) when (study.FiguresMade > 0)
        {
            Console.Error.WriteLine(
                PlainText.Line($"{folder.Path} holds the {Display.Count(study.FiguresMade, "figure")} finished so far."));
            throw;
        }

        Console.Write(ClaimsPage.Text(study.Checks));
        Console.Error.WriteLine(PlainText.Line($"The figures and {PaperStudy.Claims} are in {folder.Path}."));
        return ExitStatus.Done;
    }
}
