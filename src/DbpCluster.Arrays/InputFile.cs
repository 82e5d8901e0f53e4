using DbpCluster.Phy;

namespace DbpCluster.Arrays;

/// <summary>Opens a file that the user named.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        if (Directory.Exists(path))
        {
            throw new BadInputException($"{path} is a folder. Name a file in it.");
        }

        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new BadInputException($"{path}: there is no such file.{NearestNeighbour(path)}", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"'{Wording.Printable(path)}' cannot be opened: {error.Message}", error);
        }
    }

    private static string NearestNeighbour(string path)
    {
        var folder = new FileInfo(path).Directory;
        var neighbours = folder is { Exists: true } ? folder.EnumerateFiles("*", new EnumerationOptions()).Take(1000) : [];
        return Spelling.Suggestion(Path.GetFileName(path), neighbours.Select(file => Wording.Printable(file.Name)));
    }
}
