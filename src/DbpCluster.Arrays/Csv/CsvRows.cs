using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Csv;

/// <summary>The cells of a line, without the empty ones that end it.</summary>
internal sealed record CsvRow(int Line, string[] Cells);

/// <summary>Splits delimited text into cells, and leaves out comments and empty rows.</summary>
/// <remarks>
/// CsvHelper splits at the separator, but we choose it: its own detection takes the decimal commas of <c>1,5;2,5</c> for
/// separators. We also split at spaces, since MATLAB prints one value as <c>1 - 2i</c>.
/// </remarks>
internal static partial class CsvRows
{
    private const int SampledLines = 100;

    public static (List<CsvRow> Rows, char Separator) Split(string path, string text)
    {
        text = text.Replace('\u2212', '-').Replace('\u2013', '-').Replace('\u00A0', ' ').Replace('\u202F', ' ');
        var declared = SeparatorLine().Match(text);
        text = text[declared.Length..];
        var lines = text.Split('\n').Select(WithoutComment).ToArray();
        var separator = declared.Success ? declared.Groups[1].Value[0] : FindSeparator(lines);
        var rows = separator == ' ' ? SplitAtSpaces(path, lines) : SplitAt(separator, lines);
        return ([.. rows.Where(row => row.Cells.Length > 0)], separator);
    }

    private static string WithoutComment(string line) =>
        Comment().Match(line) is { Success: true } found ? line[..found.Index] : line;

    /// <summary>Judged by the rows of numbers, since a title may hold any punctuation. A comma may be a decimal mark.</summary>
    private static char FindSeparator(string[] lines)
    {
        var sample = lines.Where(line => line.Any(char.IsAsciiDigit) && !Word().IsMatch(line)).Take(SampledLines).ToList();
        sample = sample.Count > 0 ? sample : [.. lines.Where(line => !string.IsNullOrWhiteSpace(line)).TakeLast(1)];
        sample = sample.ConvertAll(line => QuotesAndPadding().Replace(line, "").Trim(' '));
        return ";|\t,".FirstOrDefault(separator => 2 * sample.Count(line => line.Contains(separator)) >= sample.Count, ' ');
    }

    private static IEnumerable<CsvRow> SplitAt(char separator, string[] lines)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            TrimOptions = TrimOptions.Trim,
            BadDataFound = null,
            IgnoreBlankLines = false,
        };
        using var parser = new CsvParser(new StringReader(string.Join('\n', lines)), configuration);
        for (var line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            yield return Row(line, parser.Record!);
        }
    }

    private static IEnumerable<CsvRow> SplitAtSpaces(string path, string[] lines) => lines.Select((text, index) =>
    {
        var row = Row(index + 1, SpacedCell().Matches(text).Select(cell => cell.Value.Trim('"')));
        foreach (var (left, right) in row.Cells.Zip(row.Cells.Skip(1)))
        {
            if (right is ['+' or '-', ..] && CsvNumber.IsComplex(right) && !CsvNumber.IsComplex(left)
                && CsvNumber.TryParse(left + right, out _))
            {
                throw new BadFileException(
                    $"{path}:{row.Line}: '{Wording.Excerpt($"{left} {right}")}' may be one value or two. " +
                    "Put commas between the values, or take the space out.");
            }
        }

        return row;
    });

    private static CsvRow Row(int line, IEnumerable<string> cells)
    {
        string[] trimmed = [.. cells.Select(cell => cell.Trim())];
        return new CsvRow(line, trimmed[..(Array.FindLastIndex(trimmed, cell => cell != "") + 1)]);
    }

    [GeneratedRegex("""\A"?sep=([,;|\t :])"?[,;]*(?=\n)""", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();

    // A spreadsheet's #N/A or #DIV/0! is a damaged value, and a row that starts with one must not vanish.
    [GeneratedRegex(@"^[ \t]*(?:%|//|```)|(?:^|(?<=[ \t]))#(?!N/A|[A-Z][A-Z/0]*[!?]|#{2,}[,;\t])")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\p{L}{3}")]
    private static partial Regex Word();

    [GeneratedRegex("\"[^\"]*\"|(?<=,)[ \t]+")]
    private static partial Regex QuotesAndPadding();

    // MATLAB displays 1 - 2i, where the sign has a space on both sides.
    [GeneratedRegex("""
        "[^"]*"|\([^()]*\)(?!\S)|(?>\S+)(?>\s+[-+]\s+\S+)?
        """)]
    private static partial Regex SpacedCell();
}
