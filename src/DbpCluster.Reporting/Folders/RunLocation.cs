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
internal sealed record RunLocation(OutputFolder Home, OutputFolder Work, StoredRun? Earlier) : IDisposable
{
    /// <exception cref="BadInputException">
    /// The folder holds results that may not be touched, is in use or cannot be written.
    /// </exception>
    public static RunLocation Take(Destination destination, PreparedSweep prepared)
    {
        // With a staged run to resume, the folder's own results need not be resumable, so they are not checked for that here.
        var hasStaged = destination is { Earlier: EarlierResults.Continue, Folder: { } folder } && StagingFolder.IsIn(folder);
        var home = OutputFolder.Take(
            hasStaged ? destination with { Earlier = EarlierResults.Replace } : destination,
            prepared.Sweep.First.Name, RunFiles.All);
        return home.Prepare(() =>
        {
            StagingFolder.PromoteIfComplete(home.Path);
            return home.Earlier is null && !hasStaged ? new RunLocation(home, home, null)
                : destination.Earlier == EarlierResults.Replace ? NewStagedRun(home)
                : StagingFolder.IsIn(home.Path) ? EitherRun(home, prepared, destination.Tell)
                : new RunLocation(home, home, Resumable(home.Path, prepared));
        });
    }

    /// <summary>Saves any input among the files that a staged run is about to replace.</summary>
    public void KeepInputs()
    {
        foreach (var file in Work == Home ? [] : RunFiles.All)
        {
            Home.KeepIfInput(Home.PathOf(file), file == RunFiles.Scenario ? File.ReadAllText(Work.PathOf(file)) : null);
        }
    }

    /// <summary>Ends a complete run, whose files are closed: a staged run now takes the place of the earlier results.</summary>
    public void Complete()
    {
        if (Work != Home)
        {
            Work.Dispose();
            StagingFolder.PromoteIfComplete(Home.Path);
        }
    }

    public void Dispose()
    {
        Work.Dispose();
        Home.Dispose();
    }

    // An earlier staged run that never finished is deleted now. It is not a complete result, and --force was given again.
    private static RunLocation NewStagedRun(OutputFolder home)
    {
        foreach (var path in RunFiles.All.Select(file => Path.Combine(StagingFolder.PathIn(home.Path), file)).Where(File.Exists))
        {
            home.KeepIfInput(path, null);
            AtomicFile.Delete(path);
        }

        return new RunLocation(home, TakeStagingFolder(home), null);
    }

    /// <summary>Chooses between a folder's run and the unfinished one in its staging folder.</summary>
    /// <remarks>
    /// The staged run continues if the points are those that it was started for. With more points, it continues only if the
    /// folder's own run cannot. With fewer it never does, since <c>--force</c> was not given for so small a replacement.
    /// </remarks>
    private static RunLocation EitherRun(OutputFolder home, PreparedSweep prepared, Action<string> tell)
    {
        var path = StagingFolder.PathIn(home.Path);
        var (own, ownRefusal) = Try(home.Path);
        var (staged, stagedRefusal) = Try(path);
        if (staged is not null && Covers(prepared.Sweep, staged.Sweep)
            && (ownRefusal is not null || Covers(staged.Sweep, prepared.Sweep)))
        {
            return new RunLocation(home, TakeStagingFolder(home), staged);
        }

        if (ownRefusal is not null)
        {
            throw new BadInputException(
                $"{ownRefusal}\nThe folder also holds an unfinished run, which would replace that one. "
                + (stagedRefusal
                    ?? $"{path} needs at least the points, receivers, swept values and frames that it began with."));
        }

        tell($"Continuing the run in {home.Path} itself. The unfinished one in {path} stays as it is.");
        return new RunLocation(home, home, own);

        (StoredRun? Run, string? Refusal) Try(string folder)
        {
            try
            {
                return (Resumable(folder, prepared), null);
            }
            catch (Exception refusal) when (refusal.IsBadInput())
            {
                return (null, refusal.Message);
            }
        }
    }

    private static bool Covers(Sweep one, Sweep other) =>
        other.Curves.All(theirs => one.Find(theirs.Id) is { } ours && Covers(ours.Scenario, theirs.Scenario));

    private static bool Covers(Scenario one, Scenario other) =>
        one.FindsItsSnrs == other.FindsItsSnrs && !other.SnrDb.Except(one.SnrDb).Any()
        && one.Stop.MinFrames >= other.Stop.MinFrames && one.Stop.MaxFrames >= other.Stop.MaxFrames
        && (one.Stop.BlockErrors >= other.Stop.BlockErrors || one.Stop.MinFrames >= other.Stop.MaxFrames);

    /// <summary>The folder's run. Null if it was killed as it started, and left only run.json, which is written first.</summary>
    private static StoredRun? Resumable(string folder, PreparedSweep prepared)
    {
        if (RunRecord.Read(folder).Mode == RunRecord.ScoreMode)
        {
            throw new BadInputException(
                $"{folder} holds the results of dbp score, which cannot be resumed. Choose another --out.");
        }

        var earlier = RunFiles.All.Count(file => File.Exists(Path.Combine(folder, file))) > 1
            ? StoredRun.At(folder, prepared.Sweep.First.Catalogue.Plugins)
            : null;
        if (earlier is not null)
        {
            ResumeCheck.Require(earlier, prepared);
        }

        return earlier;
    }

    private static OutputFolder TakeStagingFolder(OutputFolder home) =>
        OutputFolder.Take(new Destination(StagingFolder.PathIn(home.Path), EarlierResults.Continue), "", RunFiles.All);
}
