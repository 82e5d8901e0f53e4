using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;

namespace DbpCluster.Reporting.Folders;

/// <summary>
/// The subfolder for a run that will replace a folder's earlier results. Its files move up once the run is complete.
/// </summary>
internal static class StagingFolder
{
    public const string Name = "dbp-unfinished";

    public static string PathIn(string folder) => Path.Combine(folder, Name);

    public static bool IsIn(string folder) => File.Exists(Path.Combine(PathIn(folder), RunFiles.Record));

    /// <summary>Where a reader finds the folder's run: in the subfolder for as long as a staged run is going.</summary>
    public static string Current(string folder)
    {
        if (!IsIn(folder))
        {
            return folder;
        }

        if (FolderLock.IsHeld(folder))
        {
            return FolderLock.IsHeld(PathIn(folder)) ? PathIn(folder) : folder;
        }

        // Only a move needs the lock, so a folder that is read-only can still be opened.
        using var held = IsCompleted(PathIn(folder)) ? FolderLock.TryTake(folder) : null;
        if (held is not null)
        {
            PromoteIfComplete(folder);
        }

        return folder;
    }

    /// <summary>
    /// Moves a completed run up. Its record goes last, so that the next reader finishes a move that was killed.
    /// </summary>
    /// <remarks>The caller holds the folder's lock.</remarks>
    public static void PromoteIfComplete(string folder)
    {
        if (!IsIn(folder) || !IsCompleted(PathIn(folder)))
        {
            return;
        }

        AtomicFile.Delete(Path.Combine(folder, RunFiles.Checkpoint));
        AtomicFile.Delete(Path.Combine(folder, RunFiles.Report));

        // Only a network has drops. They move after the results, so while those are staged, the drops here are the old run's.
        if (File.Exists(Path.Combine(PathIn(folder), RunFiles.Results)))
        {
            AtomicFile.Delete(Path.Combine(folder, RunFiles.Drops));
        }

        FigureFolder.Clear(folder);
        FigureFolder.Clear(PathIn(folder));
        foreach (var file in RunFiles.All.OrderBy(file => file == RunFiles.Record))
        {
            var source = Path.Combine(PathIn(folder), file);
            if (File.Exists(source))
            {
                File.Move(source, Path.Combine(folder, file), overwrite: true);
            }

            AtomicFile.Delete(source);
        }

        File.Delete(Path.Combine(PathIn(folder), FolderLock.FileName));
        if (!Directory.EnumerateFileSystemEntries(PathIn(folder)).Any())
        {
            Directory.Delete(PathIn(folder));
        }
    }

    private static bool IsCompleted(string staging)
    {
        try
        {
            return RunRecord.Read(staging).Outcome == RunEnd.Completed;
        }
        catch (Exception error) when (error.IsBadInput())
        {
            return false;
        }
    }
}
