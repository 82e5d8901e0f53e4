using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using DbpCluster.Emulation;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Page;

/// <summary>A piece of a page. It is made from a template whose holes are escaped, so a string can never become markup.</summary>
internal sealed class Html
{
    private readonly string _markup;

    private Html(string markup) => _markup = markup;

    public static Html Empty { get; } = new("");

    public static Html Of(Template template) => new(template.ToString());

    /// <summary>For markup that was escaped where it was made: a drawing, or the style sheet.</summary>
    public static Html Trusted(string markup) => new(markup);

    public static Html Preformatted(string text) => new($"<pre>{WebUtility.HtmlEncode(PlainText.Lines(text))}</pre>");

    public static Html Paragraph(string text) => Of($"<p>{text}</p>");

    /// <summary>A table that scrolls sideways where the screen is too narrow. One without rows is left out.</summary>
    public static Html Table(TextTable table)
    {
        var (columns, rows) = table.Content();
        Html Class(int column) => columns[column].IsText ? Trusted(" class=\"text\"") : Empty;
        var headings = columns.Select((column, index) =>
            Of($"<th{Class(index)}>{column.Lines[0]}{column.Lines.Skip(1).Select(unit => Of($"<small>{unit}</small>"))}</th>"));
        Html Cell(string? text, int column) => Of($"<td{Class(column)}>{text ?? "–"}</td>");
        var body = rows.Select(row => Of($"<tr>{row.Select(Cell)}</tr>"));
        return table.IsEmpty ? Empty : Of($"""
            <p class="caption lead">{table.Caption}</p>
            <div class="table" tabindex="0"><table><thead><tr>{headings}</tr></thead><tbody>
            {body}
            </tbody></table></div>
            """);
    }

    public override string ToString() => _markup;

    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        private readonly StringBuilder _markup = new(literalLength + (formattedCount * 16));

        public void AppendLiteral(string markup) => _markup.Append(markup);

        public void AppendFormatted(string? text) => _markup.Append(WebUtility.HtmlEncode(PlainText.Line(text ?? "")));

        public void AppendFormatted(Html part) => _markup.Append(part._markup);

        public void AppendFormatted(IEnumerable<Html> parts) => _markup.AppendJoin('\n', parts);

        public override string ToString() => _markup.ToString();
    }
}
