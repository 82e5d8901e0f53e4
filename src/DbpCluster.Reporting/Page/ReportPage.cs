using System.Text;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>Writes the report of one run, or of several side by side: one HTML file that needs nothing else.</summary>
internal static class ReportPage
{
    /// <summary>Writes or rewrites the run's report.html and its figures, and returns the page's path.</summary>
    public static string Write(StoredRun run, string? baseline = null)
    {
        var (path, page) = (Path.Combine(run.Path, RunFiles.Report), new Comparison([run]) { Baseline = baseline });
        AtomicFile.Write(path, PageLayout.Of(page).ToString());
        FigureFolder.Write(
            run.Path,
            page.NetworkFigures.Concat(page.Goodput.Figures).Concat(page.ErrorFigures)
                .Select(one =>
                    (one.Name, JournalFigure.Svg(JournalFigure.Of(one.Title, one.Panel) with { PanelHeight = one.Height }))));
        return path;
    }

    /// <summary>The page's gains over a baseline, for a terminal.</summary>
    public static string GainsText(IReadOnlyList<string> folders, string baseline) =>
        Gains.Over(baseline, new([.. folders.Select(StoredRun.Open)])).ToString();

    /// <summary>Writes the page and returns its path.</summary>
    /// <param name="folders">One or more, which are distinct.</param>
    /// <param name="file">Null for the one run's report.html.</param>
    /// <param name="force">Whether <paramref name="file"/> may be overwritten.</param>
    /// <param name="baseline">The receiver over which gains are shown.</param>
    public static string Write(IReadOnlyList<string> folders, string? file, bool force, string? baseline = null)
    {
        if (file is null)
        {
            return Write(StoredRun.Open(folders.Single()), baseline);
        }

        if (Path.GetExtension(file).ToUpperInvariant() is not ("" or ".HTML" or ".HTM") && !Directory.Exists(file))
        {
            throw new BadInputException(
                $"--out is '{file}', but the report is an HTML page. Name it {Path.ChangeExtension(file, ".html")}. "
                + "dbp plot makes a figure.");
        }

        NamedFile.RequireFree(file, force, "comparison.html");
        NamedFile.Write(file, Encoding.UTF8.GetBytes(Render(folders, baseline)));
        return file;
    }

    public static string Render(IReadOnlyList<string> folders, string? baseline = null) =>
        PageLayout.Of(new Comparison([.. folders.Select(StoredRun.Open)]) { Baseline = baseline }).ToString();
}
