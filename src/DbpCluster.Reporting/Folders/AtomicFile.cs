using System.Text;

namespace DbpCluster.Reporting.Folders;

/// <summary>Replaces a file in one step, so that a kill or a full disk leaves either the old text or the new.</summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void Write(string path, Action<Stream> write)
    {
        try
        {
            using (var draft = File.Create(DraftOf(path)))
            {
                write(draft);
            }

            File.Move(DraftOf(path), path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (File.Exists(DraftOf(path)))
            {
                File.Delete(DraftOf(path));
            }

            throw Failure(path, error);
        }
    }

    /// <summary>Deletes the file, and the draft that a kill may have left.</summary>
    public static void Delete(string path)
    {
        File.Delete(path);
        File.Delete(DraftOf(path));
    }

    /// <summary>Names the file once, where the system's own message may name its draft or nothing.</summary>
    public static IOException Failure(string path, Exception cause) =>
        new($"{path} cannot be written: {cause.Message.Split(" : '")[0].TrimEnd('.')}.", cause);

    private static string DraftOf(string path) => Path.Combine(Path.GetDirectoryName(path)!, $".{Path.GetFileName(path)}.tmp");
}
