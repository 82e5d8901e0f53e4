using System.Globalization;
using System.Text;
using DbpCluster.Arrays.Storage;
using DbpCluster.Emulation;

namespace DbpCluster.Reporting.Formatting;

/// <summary>A plain-text table for standard output. Users' text in its cells stays text.</summary>
/// <param name="headings">
/// A line feed puts a heading's unit below its name. A heading that starts with &lt; is for text, which is aligned left.
/// </param>
internal sealed class TextTable(params string[] headings)
{
    /// <summary>The columns of a terminal that tables and paragraphs keep to.</summary>
    public const int Width = 100;

    private const string Gap = "  ";

    private readonly List<string[]> _rows = [];

    /// <summary>Adds a row. A row of one cell is a line of its own, which does not widen the first column.</summary>
    public void Add(params string?[] cells) => _rows.Add([.. cells.Select(cell => PlainText.Line(cell ?? "-"))]);

    /// <summary>The text, broken into lines at its spaces.</summary>
    public static string Paragraph(string text)
    {
        var lines = new StringBuilder();
        var rest = PlainText.Line(text).AsSpan();
        while (rest.Length > Width)
        {
            var end = rest[..(Width + 1)].LastIndexOf(' ') is > 0 and var space ? space : char.IsLowSurrogate(rest[Width]) ? Width - 1 : Width;
            lines.Append(rest[..end]).Append('\n');
            rest = rest[end..].TrimStart(' ');
        }

        return lines.Append(rest).Append('\n').ToString();
    }

    /// <summary>The lines. A first cell that would make the table too wide stands on a line above its row.</summary>
    public override string ToString()
    {
        var titles = Array.ConvertAll(headings, heading => heading.TrimStart('<').Split('\n'));
        var header = Enumerable.Range(0, titles.Max(title => title.Length))
            .Select(line => Array.ConvertAll(titles, title => title.ElementAtOrDefault(line) ?? "")).ToList();
        var rows = header.Concat(_rows).Where(row => row.Length > 1).ToList();
        var widths = headings.Select((_, column) => rows.Max(row => column < row.Length ? Columns(row[column]) : 0)).ToArray();
        var room = Math.Max(Width - widths.Skip(1).Sum(width => width + Gap.Length), titles[0].Max(Columns));
        widths[0] = rows.Select(row => Columns(row[0])).Where(width => width <= room).Max();

        var text = new StringBuilder();
        foreach (var row in header.Concat(_rows))
        {
            var apart = row.Length == 1 || Columns(row[0]) > widths[0];
            text.Append(apart ? Paragraph(row[0]) : "");
            if (row.Length > 1)
            {
                var cells = row.Select((cell, column) => Pad(apart && column == 0 ? "" : cell, widths[column], headings[column].StartsWith('<')));
                text.Append(string.Join(Gap, cells).TrimEnd()).Append('\n');
            }
        }

        return text.ToString();
    }

    private static int Columns(string text) => Ascii.IsValid(text) ? text.Length : new StringInfo(text).LengthInTextElements;

    private static string Pad(string cell, int width, bool left)
    {
        var spaces = new string(' ', width - Columns(cell));
        return left ? cell + spaces : spaces + cell;
    }
}
