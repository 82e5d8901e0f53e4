using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>A drawing with its title and caption.</summary>
internal static class PageFigure
{
    /// <summary>Narrow enough that a phone shows the drawing's text at nearly its full size. A wider screen has two columns.</summary>
    public const int Width = 390;

    private const int Height = 290;

    public static Html Of(string title, Panel panel, string caption) =>
        Of(title, new Chart(title, [panel]) { PanelWidth = Width, PanelHeight = Height, ShowTitle = false }.ToSvg(), caption);

    public static Html Of(string title, string svg, string caption) =>
        Html.Of($"""<figure><h3>{title}</h3>{Html.Trusted(svg)}<figcaption class="caption">{caption}</figcaption></figure>""");

    public static Html Grid(IEnumerable<Html> figures) => Html.Of($"""<div class="figures">{figures}</div>""");
}
