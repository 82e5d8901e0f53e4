namespace DbpCluster.Arrays;

/// <summary>Opens a file that the user named.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new BadFileException($"{path} is a folder. Name a file in it.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new BadFileException($"{path}: there is no such file.{NearestNeighbour(path)}", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadFileException($"'{Wording.Printable(path)}' cannot be opened: {error.Message}", error);
        }
    }

    /// <summary>Whether both name one existing file, through whatever symbolic links.</summary>
    public static bool IsSame(string? input, string path) =>
        File.Exists(input) && File.Exists(path) && Target(input) == Target(path);

    private static string Target(string path)
    {
        var full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var entry = new FileInfo(Path.Join(Target(folder), Path.GetFileName(full)));
        return entry.LinkTarget is null ? entry.FullName : Target(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static string NearestNeighbour(string path)
    {
        var folder = new FileInfo(path).Directory;
        var neighbours = folder is { Exists: true } ? folder.EnumerateFiles("*", new EnumerationOptions()).Take(1000) : [];
        return Spelling.Suggestion(Path.GetFileName(path), neighbours.Select(file => Wording.Printable(file.Name)));
    }
}
