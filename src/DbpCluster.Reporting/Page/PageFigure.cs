using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>One of a run's main figures.</summary>
/// <param name="Name">That of its file under figures/.</param>
/// <param name="Title">Above it.</param>
/// <param name="Panel">The chart.</param>
/// <param name="Caption">Below it.</param>
internal sealed record MainFigure(string Name, string Title, Panel Panel, string Caption)
{
    public int Height { get; init; } = JournalFigure.Height;
}

/// <summary>A drawing with its title and caption.</summary>
internal static class PageFigure
{
    /// <summary>Narrow enough that a phone shows the drawing's text at nearly its full size.</summary>
    public const int Width = 390;

    public static Html Of(string title, Panel panel, string caption, int height = JournalFigure.Height) =>
        Of(title, new Chart(title, [panel], Width, height) { ShowTitle = false }.ToSvg(), caption);

    public static Html Of(string title, string svg, string caption) =>
        Html.Of($"""<figure><h3>{title}</h3>{Html.Trusted(svg)}<figcaption class="caption">{caption}</figcaption></figure>""");

    public static Html Grid(IEnumerable<Html> figures) => Html.Of($"""<div class="figures">{figures}</div>""");

    public static Html Grid(IEnumerable<MainFigure> figures) =>
        Grid(figures.Select(one => Of(one.Title, one.Panel, one.Caption, one.Height)));
}
