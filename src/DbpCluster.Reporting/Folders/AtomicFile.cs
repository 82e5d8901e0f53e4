using System.Text;

namespace DbpCluster.Reporting.Folders;

/// <summary>Replaces a file in one step, so that a kill or a full disk leaves either the old text or the new.</summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) => Write([(path, text)]);

    /// <summary>Writes every draft before it replaces any file. A file without a text is deleted.</summary>
    public static void Write(IReadOnlyList<(string Path, string? Text)> files) => Replace(
        [.. files.Select(file =>
            (file.Path, file.Text is { } text ? stream => stream.Write(Encoding.UTF8.GetBytes(text)) : (Action<Stream>?)null))]);

    public static void Write(string path, Action<Stream> write) => Replace([(path, write)]);

    private static void Replace(IReadOnlyList<(string Path, Action<Stream>? Write)> files)
    {
        var written = files.Where(file => file.Write is not null).ToList();
        try
        {
            written.ForEach(file => Naming(file.Path, () =>
            {
                using var draft = File.Create(DraftOf(file.Path));
                file.Write!(draft);
            }));
            written.ForEach(file => Naming(file.Path, () => File.Move(DraftOf(file.Path), file.Path, overwrite: true)));
            files.Except(written).ToList().ForEach(file => Delete(file.Path));
        }
        catch (IOException)
        {
            written.Select(file => DraftOf(file.Path)).Where(File.Exists).ToList().ForEach(File.Delete);
            throw;
        }
    }

    /// <summary>Fails now as a later <see cref="Write(string, string)"/> would, without touching the file.</summary>
    public static void RequireWritable(string path) => Naming(path, () =>
    {
        File.WriteAllText(DraftOf(path), "");
        File.Delete(DraftOf(path));
    });

    /// <summary>Deletes the file, and the draft that a kill may have left.</summary>
    public static void Delete(string path)
    {
        File.Delete(path);
        File.Delete(DraftOf(path));
    }

    /// <summary>Names the file once, where the system's own message may name its draft or nothing.</summary>
    public static IOException Failure(string path, Exception cause) =>
        new($"{path} cannot be written: {cause.Message.Split(" : '")[0].TrimEnd('.')}.", cause);

    private static void Naming(string path, Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Failure(path, error);
        }
    }

    private static string DraftOf(string path) => Path.Combine(Path.GetDirectoryName(path)!, $".{Path.GetFileName(path)}.tmp");
}
