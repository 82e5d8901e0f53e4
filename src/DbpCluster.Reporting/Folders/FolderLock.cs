namespace DbpCluster.Reporting.Folders;

/// <summary>Keeps two processes from writing one folder. The writer holds a hidden file open, without sharing it.</summary>
/// <remarks>The lock ends with its process. A file that a killed process left behind locks nothing.</remarks>
internal static class FolderLock
{
    public const string FileName = ".lock";

    /// <summary>Null if another writer has the folder.</summary>
    public static IDisposable? TryTake(string folder)
    {
        var path = Path.Combine(folder, FileName);
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None, 0, FileOptions.DeleteOnClose);
            }
            catch (IOException) when (attempt < 5)
            {
                // A caller of IsHeld has the file open for an instant.
                Thread.Sleep(20);
            }
            catch (IOException) when (File.Exists(path))
            {
                return null;
            }
        }
    }

    public static bool IsHeld(string folder)
    {
        try
        {
            File.OpenRead(Path.Combine(folder, FileName)).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is not (FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException);
        }
    }
}
