using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;

namespace DbpCluster.Reporting.Page;

/// <summary>Writes the report of one run, or of several side by side: one HTML file that needs nothing else.</summary>
internal static class ReportPage
{
    /// <summary>Writes or rewrites the run's report.html, and returns its path.</summary>
    public static string Write(StoredRun run)
    {
        var path = Path.Combine(run.Path, RunFiles.Report);
        AtomicFile.Write(path, PageLayout.Of(new Comparison([run])).ToString());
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
            return Write(StoredRun.Open(only));
        }

        file ??= Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? "comparison.html" : $"comparison-{number}.html")
            .First(name => !Path.Exists(name));
        if (string.IsNullOrWhiteSpace(file) || Directory.Exists(file) || Path.EndsInDirectorySeparator(file))
        {
            throw new BadInputException($"--out is '{file}', but must name a file, such as comparison.html.");
        }

        // A device such as /dev/stdout has no extension, and must be written to rather than replaced.
        var isNamed = Path.HasExtension(file);
        if (isNamed && Path.GetExtension(file).ToUpperInvariant() is not (".HTML" or ".HTM"))
        {
            throw new BadInputException(
                $"--out is '{file}', but the report is an HTML page. Name it {Path.ChangeExtension(file, ".html")}.");
        }

        if (File.Exists(file) && !force)
        {
            throw new BadInputException($"{file} already exists. Choose another --out, or overwrite it with --force.");
        }

        var page = Render(folders);
        try
        {
            new FileInfo(file).Directory!.Create();
            Action<string, string> write = isNamed ? AtomicFile.Write : File.WriteAllText;
            write(file, page);
            return file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{AtomicFile.Failure(file, error.GetBaseException()).Message} Choose another --out.", error);
        }
    }

    public static string Render(IReadOnlyList<string> folders) =>
        PageLayout.Of(new Comparison([.. folders.Select(StoredRun.Open)])).ToString();
}
