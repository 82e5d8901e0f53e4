using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;

namespace DbpCluster.Reporting.Folders;

/// <summary>The folder in which a run is written: the one asked for, or its subfolder while earlier results must stay.</summary>
/// <param name="Home">The folder that was asked for.</param>
/// <param name="Work">Where the files are written.</param>
/// <param name="Earlier">The run there that is continued, if any.</param>
internal sealed record RunPlace(OutputFolder Home, OutputFolder Work, StoredRun? Earlier) : IDisposable
{
    /// <exception cref="BadInputException">
    /// The folder holds results that may not be touched, is in use or cannot be written.
    /// </exception>
    public static RunPlace Take(Destination destination, Scenario scenario, string? channelHash)
    {
        // The results that a successor is to replace need not be a run that could be resumed itself.
        var hasSuccessor = destination is { Earlier: EarlierResults.Continue, Folder: { } folder } && Successor.IsIn(folder);
        var home = OutputFolder.Take(
            hasSuccessor ? destination with { Earlier = EarlierResults.Replace } : destination, scenario.Name, RunFiles.All);
        return home.Prepare(() =>
        {
            Successor.PromoteIfWhole(home.Path);
            return home.Earlier is null && !hasSuccessor ? new RunPlace(home, home, null)
                : destination.Earlier == EarlierResults.Replace ? Beside(home)
                : Continued(home, scenario, channelHash);
        });
    }

    /// <summary>Ends a whole run, whose files are closed: a successor now takes the place of the earlier results.</summary>
    public void Complete()
    {
        if (Work != Home)
        {
            var scenario = File.ReadAllText(Work.PathOf(RunFiles.Scenario));
            foreach (var file in RunFiles.All)
            {
                Home.KeepIfInput(Home.PathOf(file), file == RunFiles.Scenario ? scenario : null);
            }

            Work.Dispose();
            Successor.PromoteIfWhole(Home.Path);
        }
    }

    public void Dispose()
    {
        Work.Dispose();
        Home.Dispose();
    }

    // An earlier successor that never finished gives way at once.
    private static RunPlace Beside(OutputFolder home)
    {
        foreach (var path in RunFiles.All.Select(file => Path.Combine(Successor.PathIn(home.Path), file)).Where(File.Exists))
        {
            home.KeepIfInput(path, null);
            AtomicFile.Delete(path);
        }

        return new RunPlace(home, TakeSuccessor(home), null);
    }

    /// <summary>An unfinished successor goes on, unless the scenario fits only the run that it was to replace.</summary>
    private static RunPlace Continued(OutputFolder home, Scenario scenario, string? channelHash)
    {
        if (!Successor.IsIn(home.Path))
        {
            return new RunPlace(home, home, Find(home));
        }

        var work = TakeSuccessor(home);
        try
        {
            return new RunPlace(home, work, work.Prepare(() => Find(work)));
        }
        catch (BadInputException refusal)
        {
            try
            {
                return new RunPlace(home, home, Find(home));
            }
            catch (BadInputException)
            {
                throw refusal;
            }
        }

        StoredRun? Find(OutputFolder folder)
        {
            if (RunRecord.Read(folder.Path).Mode == RunRecord.ScoreMode)
            {
                throw new BadInputException(
                    $"{folder.Path} holds the results of dbp score, which cannot be resumed. Choose another --out.");
            }

            // run.json is written first, so on its own it is a run that was killed as it started.
            var earlier = RunFiles.All.Count(file => File.Exists(folder.PathOf(file))) > 1 ? StoredRun.At(folder.Path) : null;
            if (earlier is not null)
            {
                ScenarioChange.Refuse(earlier, scenario, channelHash);
            }

            return earlier;
        }
    }

    private static OutputFolder TakeSuccessor(OutputFolder home) =>
        OutputFolder.Take(new Destination(Successor.PathIn(home.Path), EarlierResults.Continue), "", RunFiles.All);
}
