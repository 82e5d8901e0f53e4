using DbpCluster.Arrays.Storage;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Page;

/// <summary>A table that scrolls sideways within the page where the screen is too narrow for it.</summary>
/// <param name="caption">What it shows.</param>
/// <param name="headings">As those of a <see cref="TextTable"/>: a unit after a line feed, and &lt; before a column of text.</param>
internal sealed class HtmlTable(string caption, params string[] headings)
{
    private readonly List<Html> _rows = [];

    public void Add(params string?[] cells) => _rows.Add(Html.Of($"<tr>{cells.Select(Cell)}</tr>"));

    /// <summary>Starts a group of rows.</summary>
    public void AddTitle(string title) => _rows.Add(Html.Of($"""<tr><th colspan="{Display.Count(headings.Length)}">{title}</th></tr>"""));

    public Html ToHtml() => Html.Of($"""
        <p class="caption lead">{caption}</p>
        <div class="table" tabindex="0"><table><thead><tr>{headings.Select(Heading)}</tr></thead><tbody>
        {_rows}
        </tbody></table></div>
        """);

    private static Html Heading(string heading)
    {
        var lines = heading[(heading.StartsWith('<') ? 1 : 0)..].Split('\n');
        return Html.Of($"<th{ClassOf(heading)}>{lines[0]}{lines.Skip(1).Select(unit => Html.Of($"<small>{unit}</small>"))}</th>");
    }

    private static Html ClassOf(string heading) => heading.StartsWith('<') ? Html.Of($" class=\"text\"") : Html.Empty;

    private Html Cell(string? cell, int column) => Html.Of($"<td{ClassOf(headings[column])}>{cell ?? "–"}</td>");
}
