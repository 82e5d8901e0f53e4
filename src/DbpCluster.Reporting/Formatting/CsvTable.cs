using System.Buffers;
using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace DbpCluster.Reporting.Formatting;

/// <summary>The one way to write CSV: numbers with a decimal point, and text that a spreadsheet will not run.</summary>
/// <remarks>A cell is a string, a number, a bool, or null for an empty one. A number that is not finite is empty too.</remarks>
internal static class CsvTable
{
    // Spreadsheets in some locales split at semicolons and tabs too.
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\"\r\n\t");

    private static readonly CsvConfiguration Dialect = new(CultureInfo.InvariantCulture)
    {
        NewLine = "\n",
        ShouldQuote = cell => cell.Field.AsSpan().ContainsAny(Separators) || cell.Field?.Trim().Length != cell.Field?.Length,
    };

    public static string Text(IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows) => Lines(rows.Prepend(header));

    /// <summary>Rows without a header, to append to a file.</summary>
    public static string Lines(IEnumerable<IEnumerable<object?>> rows)
    {
        using var text = new StringWriter();
        Write(text, rows);
        return text.ToString();
    }

    /// <summary>Writes the rows, and closes the writer.</summary>
    public static void Write(TextWriter text, IEnumerable<IEnumerable<object?>> rows)
    {
        using var csv = new CsvWriter(text, Dialect);
        foreach (var row in rows)
        {
            foreach (var cell in row)
            {
                csv.WriteField(Format(cell));
            }

            csv.NextRecord();
        }
    }

    // The library's own guard against formulas would take negative numbers for them too.
    public static string Format(object? cell) => cell switch
    {
        null => "",
        string text =>
            text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..] ? $"'{text}" : text,
        bool flag => flag ? "true" : "false",
        double number when !double.IsFinite(number) => "",
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        _ => Format(cell.ToString()),
    };
}

/// <summary>A CSV table whose columns each pair a heading with the way to its cell.</summary>
internal sealed class CsvTable<TRow>(params (string Heading, Func<TRow, object?> Cell)[] columns)
{
    public string Text(IEnumerable<TRow> rows) => CsvTable.Text(columns.Select(column => column.Heading), rows.Select(Cells));

    private IEnumerable<object?> Cells(TRow row) => columns.Select(column => column.Cell(row));
}
