using System.Text;
using System.Text.RegularExpressions;
using DbpCluster.Emulation;

namespace DbpCluster.Reporting.Formatting;

/// <summary>A table of texts. <see cref="ToString"/> lays it out for standard output. Users' text in it stays text.</summary>
/// <param name="headings">
/// A line feed puts a heading's unit below its name. A heading that starts with &lt; is for text, which is aligned left. A ?
/// before that leaves the column out if all its cells are empty.
/// </param>
internal sealed class TextTable(params string[] headings)
{
    /// <summary>The columns of a terminal that tables and paragraphs keep to.</summary>
    public const int Width = 100;

    private const string Gap = "  ";

    private readonly List<string?[]> _rows = [];

    /// <summary>Says what the table shows.</summary>
    public string? Caption
    {
        get => field + Display.Omission(Limit.Rows, _rows.Count, "row", Limit.WhereAllAre) is [_, ..] text ? text : null;
        init;
    }

    /// <summary>The most rows that are shown. If there are more, the caption names the file that has them all.</summary>
    public (int Rows, string WhereAllAre) Limit { get; init; } = (int.MaxValue, "");

    public bool IsEmpty => _rows.Count == 0;

    /// <summary>Adds a row. A null cell is unknown. A row of one cell is a line of its own.</summary>
    public void Add(params string?[] cells) => _rows.Add(cells);

    public TextTable With(IEnumerable<string?[]> rows)
    {
        _rows.AddRange(rows);
        return this;
    }

    /// <summary>The columns that are shown, each with the lines of its heading, and the rows' cells in those columns.</summary>
    public (List<(string[] Lines, bool IsText)> Columns, List<string?[]> Rows) Content()
    {
        var isShown = headings.Select((heading, column) =>
            heading is not ['?', ..] || _rows.Exists(row => row.ElementAtOrDefault(column) is [_, ..])).ToList();
        var columns = headings.Where((_, column) => isShown[column]).Select(heading => heading.TrimStart('?'));
        return (
            [.. columns.Select(heading => (heading.TrimStart('<').Split('\n'), heading.StartsWith('<')))],
            [.. _rows.Take(Limit.Rows).Select(row => row.Where((_, column) => isShown[column]).ToArray())]);
    }

    /// <summary>The text, broken into lines at its spaces. A longer word is cut, but not within a character.</summary>
    public static string Paragraph(string text) => Regex.Replace(
        PlainText.Line(text), $@"(?<line>.{{1,{Width}}})( +|$)|(?<line>.{{1,{Width}}})(?<![\uD800-\uDBFF])", "${line}\n");

    /// <summary>The lines. A first cell that would make the table too wide stands on a line above its row.</summary>
    public override string ToString()
    {
        var (columns, body) = Content();
        var rows = Enumerable.Range(0, columns.Max(column => column.Lines.Length))
            .Select(line => columns.ConvertAll(column => column.Lines.ElementAtOrDefault(line) ?? ""))
            .Concat(body.Select(row => row.Select(cell => PlainText.Line(cell ?? "-")).ToList())).ToList();
        var full = rows.FindAll(row => row.Count > 1);
        var widths = columns.Select((_, column) => full.Max(row => row.ElementAtOrDefault(column)?.Length ?? 0)).ToArray();
        var room = Math.Max(Width - widths.Skip(1).Sum(width => width + Gap.Length), columns[0].Lines.Max(line => line.Length));
        widths[0] = full.Select(row => row[0].Length).Where(width => width <= room).Max();

        var text = new StringBuilder(Caption is null ? "" : Paragraph(Caption));
        foreach (var row in rows)
        {
            var apart = row.Count == 1 || row[0].Length > widths[0];
            text.Append(apart ? Paragraph(row[0]) : "");
            if (row.Count > 1)
            {
                var cells = row.Select((cell, at) => Pad(apart && at == 0 ? "" : cell, widths[at], columns[at].IsText));
                text.Append(string.Join(Gap, cells).TrimEnd()).Append('\n');
            }
        }

        return text.ToString();
    }

    private static string Pad(string cell, int width, bool left) => left ? cell.PadRight(width) : cell.PadLeft(width);
}
