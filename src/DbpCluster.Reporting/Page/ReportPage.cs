using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.Page;

/// <summary>Writes the report of one run, or of several side by side: one HTML file that needs nothing else.</summary>
internal static class ReportPage
{
    /// <summary>Writes or rewrites the folder's report.html, and returns its path.</summary>
    /// <exception cref="BadInputException">It is not a run's folder.</exception>
    public static string Write(string folder)
    {
        var path = Path.Combine(folder, RunFiles.Report);
        AtomicFile.Write(path, Render([folder]));
        return path;
    }

    /// <summary>Writes the page and returns its path.</summary>
    /// <param name="folders">One or more. A folder that is named twice counts once.</param>
    /// <param name="file">Null for the one run's report.html, or for a new comparison.html in the current folder.</param>
    /// <param name="force">Whether <paramref name="file"/> may be overwritten.</param>
    public static string Write(IReadOnlyList<string> folders, string? file, bool force)
    {
        folders = [.. folders.DistinctBy(folder => folder == "" ? "" : Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)))];
        if (file is null && folders is [var only])
        {
            return Write(only);
        }

        file ??= Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? "comparison.html" : $"comparison-{number}.html")
            .First(name => !Path.Exists(name));
        if (string.IsNullOrWhiteSpace(file) || Directory.Exists(file) || Path.EndsInDirectorySeparator(file))
        {
            throw new BadInputException($"--out is '{file}', but must name a file, such as comparison.html.");
        }

        if (File.Exists(file) && !force)
        {
            throw new BadInputException($"{file} already exists. Choose another --out, or overwrite it with --force.");
        }

        var page = Render(folders);
        try
        {
            new FileInfo(file).Directory!.Create();
            File.WriteAllText(file, page);
            return file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{AtomicFile.Failure(file, error).Message} Choose another --out.", error);
        }
    }

    public static string Render(IReadOnlyList<string> folders) =>
        PageLayout.Of(new Comparison([.. folders.Select(StoredRun.Open)])).ToString();
}
