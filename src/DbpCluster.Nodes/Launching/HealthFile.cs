using DbpCluster.Phy;

namespace DbpCluster.Nodes.Launching;

/// <summary>A file whose age says how long ago the node last answered. Its content is never changed.</summary>
internal sealed class HealthFile
{
    private readonly string _path;

    public HealthFile(string path)
    {
        _path = path;
        if (TryTouch() is { } error)
        {
            throw new BadInputException($"--health-file {path}: {error.Message} Name a file in a folder that can be written.", error);
        }
    }

    /// <summary>A failure shows as a stale file, which is what the check is for.</summary>
    public void Touch() => TryTouch();

    private Exception? TryTouch()
    {
        try
        {
            using var file = File.OpenHandle(_path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
            File.SetLastWriteTimeUtc(file, DateTime.UtcNow);
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return error;
        }
    }
}
