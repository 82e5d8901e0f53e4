using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;

namespace DbpCluster.Reporting.Folders;

/// <summary>
/// A run that is to replace a folder's earlier one. It is written to a subfolder, and moves up once it is whole.
/// </summary>
internal static class Successor
{
    public const string Name = "dbp-unfinished";

    public static string PathIn(string folder) => Path.Combine(folder, Name);

    public static bool IsIn(string folder) => File.Exists(Path.Combine(PathIn(folder), RunFiles.Record));

    /// <summary>Where a reader finds the folder's run: in the subfolder for as long as a successor is running.</summary>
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

        using var held = FolderLock.TryTake(folder);
        if (held is not null)
        {
            PromoteIfWhole(folder);
        }

        return folder;
    }

    /// <summary>
    /// Moves a completed successor up. Its record goes last, so that a move which a kill cut short is taken up again.
    /// </summary>
    /// <remarks>The caller holds the folder's lock.</remarks>
    public static void PromoteIfWhole(string folder)
    {
        if (!IsIn(folder) || !IsCompleted(PathIn(folder)))
        {
            return;
        }

        AtomicFile.Delete(Path.Combine(folder, RunFiles.Checkpoint));
        AtomicFile.Delete(Path.Combine(folder, RunFiles.Report));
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

        if (!Directory.EnumerateFileSystemEntries(PathIn(folder)).Any())
        {
            Directory.Delete(PathIn(folder));
        }
    }

    private static bool IsCompleted(string successor)
    {
        try
        {
            return RunRecord.Read(successor).Outcome == RunEnd.Completed;
        }
        catch (Exception error) when (error.IsBadInput())
        {
            return false;
        }
    }
}
