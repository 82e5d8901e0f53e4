using System.Text;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>Writes the report of one run, or of several side by side: one HTML file that needs nothing else.</summary>
internal static class ReportPage
{
    /// <summary>Writes or rewrites the run's report.html and its figures, and returns the page's path.</summary>
    public static string Write(StoredRun run) => WriteIntoRun(new Comparison([run]));

    /// <summary>Writes the page and returns its path.</summary>
    /// <param name="folders">One or more, which are distinct.</param>
    /// <param name="file">Null for the one run's report.html.</param>
    /// <param name="force">Whether <paramref name="file"/> may be overwritten.</param>
    /// <param name="baseline">The receiver over which gains are shown.</param>
    /// <param name="terminal">Where those gains are printed too.</param>
    public static string Write(
        IReadOnlyList<string> folders, string? file, bool force, string? baseline = null, TextWriter? terminal = null)
    {
        if (file is null)
        {
            return WriteIntoRun(Open(folders, baseline, terminal));
        }

        if (Path.GetExtension(file).ToUpperInvariant() is not ("" or ".HTML" or ".HTM") && !Directory.Exists(file))
        {
            throw new BadInputException(
                $"--out is '{file}', but the report is an HTML page. Name it {Path.ChangeExtension(file, ".html")}. "
                + "dbp plot makes a figure.");
        }

        NamedFile.RequireFree(file, force, "comparison.html");
        NamedFile.Write(file, Encoding.UTF8.GetBytes(PageLayout.Of(Open(folders, baseline, terminal)).ToString()));
        return file;
    }

    public static string Render(IReadOnlyList<string> folders) => PageLayout.Of(Open(folders)).ToString();

    private static Comparison Open(IReadOnlyList<string> folders, string? baseline = null, TextWriter? terminal = null)
    {
        var page = new Comparison([.. folders.Select(StoredRun.Open)], baseline);
        terminal?.Write($"{page.BaselineGains}");
        return page;
    }

    private static string WriteIntoRun(Comparison page)
    {
        var folder = page.Runs.Single().Stored.Path;
        var path = Path.Combine(folder, RunFiles.Report);
        AtomicFile.Write(path, PageLayout.Of(page).ToString());
        FigureFolder.Write(
            folder,
            page.NetworkFigures.Concat(page.Goodput.Figures).Concat(page.ErrorFigures)
                .Select(one =>
                    (one.Name, JournalFigure.Svg(JournalFigure.Of(one.Title, one.Panel) with { PanelHeight = one.Height }))));
        return path;
    }
}
