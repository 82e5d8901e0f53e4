using DbpCluster.Emulation;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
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
    public static RunPlace Take(Destination destination, PreparedSweep campaign)
    {
        // With a successor to resume, the folder's own results need not be resumable, so they are not checked for that here.
        var hasSuccessor = destination is { Earlier: EarlierResults.Continue, Folder: { } folder } && Successor.IsIn(folder);
        var home = OutputFolder.Take(
            hasSuccessor ? destination with { Earlier = EarlierResults.Replace } : destination,
            campaign.Sweep.First.Name, RunFiles.All);
        return home.Prepare(() =>
        {
            Successor.PromoteIfWhole(home.Path);
            return home.Earlier is null && !hasSuccessor ? new RunPlace(home, home, null)
                : destination.Earlier == EarlierResults.Replace ? NewSuccessor(home)
                : Successor.IsIn(home.Path) ? EitherRun(home, campaign, destination.Tell)
                : new RunPlace(home, home, Resumable(home.Path, campaign));
        });
    }

    /// <summary>Saves any input among the files that a successor is about to replace.</summary>
    public void KeepInputs()
    {
        foreach (var file in Work == Home ? [] : RunFiles.All)
        {
            Home.KeepIfInput(Home.PathOf(file), file == RunFiles.Scenario ? File.ReadAllText(Work.PathOf(file)) : null);
        }
    }

    /// <summary>Ends a whole run, whose files are closed: a successor now takes the place of the earlier results.</summary>
    public void Complete()
    {
        if (Work != Home)
        {
            Work.Dispose();
            Successor.PromoteIfWhole(Home.Path);
        }
    }

    public void Dispose()
    {
        Work.Dispose();
        Home.Dispose();
    }

    // An earlier successor that never finished is deleted now. It is no whole result, and --force was given again.
    private static RunPlace NewSuccessor(OutputFolder home)
    {
        foreach (var path in RunFiles.All.Select(file => Path.Combine(Successor.PathIn(home.Path), file)).Where(File.Exists))
        {
            home.KeepIfInput(path, null);
            AtomicFile.Delete(path);
        }

        return new RunPlace(home, TakeSuccessor(home), null);
    }

    /// <summary>Chooses between a folder's run and its unfinished successor.</summary>
    /// <remarks>
    /// The successor goes on with the points that it was started for. With more, it goes on only if the folder's own run
    /// cannot. With fewer it never does, since <c>--force</c> was not given for so small a replacement.
    /// </remarks>
    private static RunPlace EitherRun(OutputFolder home, PreparedSweep campaign, Action<string> tell)
    {
        var path = Successor.PathIn(home.Path);
        var (own, ownRefusal) = Try(home.Path);
        var (successor, successorRefusal) = Try(path);
        if (successor is not null && AsksAsMuch(campaign.Sweep, successor.Sweep)
            && (ownRefusal is not null || AsksAsMuch(successor.Sweep, campaign.Sweep)))
        {
            return new RunPlace(home, TakeSuccessor(home), successor);
        }

        if (ownRefusal is not null)
        {
            throw new BadInputException(
                $"{ownRefusal}\nThe folder also holds an unfinished run, which would replace that one. "
                + (successorRefusal
                    ?? $"{path} goes on only with at least the SNRs, receivers, swept values and frames that it began with."));
        }

        tell($"Going on with the run in {home.Path} itself. The unfinished one in {path} stays as it is.");
        return new RunPlace(home, home, own);

        (StoredRun? Run, string? Refusal) Try(string folder)
        {
            try
            {
                return (Resumable(folder, campaign), null);
            }
            catch (Exception refusal) when (refusal.IsBadInput())
            {
                return (null, refusal.Message);
            }
        }
    }

    private static bool AsksAsMuch(Sweep one, Sweep other) =>
        other.Curves.All(theirs => one.Find(theirs.Id) is { } ours && AsksAsMuch(ours.Scenario, theirs.Scenario));

    private static bool AsksAsMuch(Scenario one, Scenario other) =>
        one.FindsItsSnrs == other.FindsItsSnrs && !other.SnrDb.Except(one.SnrDb).Any()
        && one.Stop.MinFrames >= other.Stop.MinFrames && one.Stop.MaxFrames >= other.Stop.MaxFrames
        && (one.Stop.BlockErrors >= other.Stop.BlockErrors || one.Stop.MinFrames >= other.Stop.MaxFrames);

    /// <summary>The folder's run. Null if it was killed as it started, and left only run.json, which is written first.</summary>
    private static StoredRun? Resumable(string folder, PreparedSweep campaign)
    {
        if (RunRecord.Read(folder).Mode == RunRecord.ScoreMode)
        {
            throw new BadInputException(
                $"{folder} holds the results of dbp score, which cannot be resumed. Choose another --out.");
        }

        var earlier = RunFiles.All.Count(file => File.Exists(Path.Combine(folder, file))) > 1
            ? StoredRun.At(folder, campaign.Sweep.First.Catalogue.Plugins)
            : null;
        if (earlier is not null)
        {
            ScenarioChange.Refuse(earlier, campaign);
        }

        return earlier;
    }

    private static OutputFolder TakeSuccessor(OutputFolder home) =>
        OutputFolder.Take(new Destination(Successor.PathIn(home.Path), EarlierResults.Continue), "", RunFiles.All);
}
