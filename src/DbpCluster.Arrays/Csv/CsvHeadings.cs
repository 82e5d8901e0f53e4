using System.Text.RegularExpressions;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Csv;

/// <summary>Separates a table's values from the titles, the header and the index column around them.</summary>
internal static partial class CsvHeadings
{
    /// <summary>The rows of values, and the column in which the values start.</summary>
    public static (List<CsvRow> Rows, int FirstColumn) Remove(string path, List<CsvRow> all, char separator)
    {
        var margin = all.Count == 0 ? 0 : all.TakeLast(2).Min(row => Array.FindIndex(row.Cells, cell => cell != ""));
        margin = all.TrueForAll(row => IsTitle(row) || row.Cells.Take(margin).All(cell => cell == "")) ? margin : 0;

        // Above a header, a title may hold a number: "Berlin, 2024".
        var titles = all.TakeWhile(row => IsTitle(row) || (IsLabel(row.Cells[0]) && row.Cells.Count(IsNumber) == 1));
        var rows = all.Skip(titles.ToList().FindLastIndex(IsTitle) + 1)
            .SkipWhile(row => IsTitle(row) || IsNote(row, all[^1], margin)).ToList();
        if (rows.Count == 0)
        {
            throw new BadFileException(
                $"{path} is text without a row of numbers. A CSV file needs values such as 1+2i, with one matrix row per line.");
        }

        var header = rows.Count < all.Count ? all[^(rows.Count + 1)] : null;
        if (rows.Count > 1 && NumbersTheColumns(path, rows, margin))
        {
            (header, rows) = (rows[0], rows[1..]);
        }

        if (header is not null && header.Cells.Any(RealHeading().IsMatch) && header.Cells.Any(ImaginaryHeading().IsMatch))
        {
            throw new BadFileException(
                $"{path}:{header.Line}: real and imaginary parts have columns of their own. " +
                "Write each value in one cell, as in 1+2i.");
        }

        if (separator != ' ' && header?.Cells.Length > rows.Max(row => row.Cells.Length))
        {
            throw new BadFileException(
                $"{path}:{header.Line}: the column '{Wording.Excerpt(header.Cells[^1])}' has no values. " +
                "Start this line with # if it is a title.");
        }

        return (rows, margin + (HasIndexColumn(path, header, rows, margin) ? 1 : 0));
    }

    private static bool IsTitle(CsvRow row) => row.Cells.All(cell => cell == "" || IsLabel(cell));

    /// <summary>Such as "antennas,32" above a table of another width.</summary>
    private static bool IsNote(CsvRow row, CsvRow last, int margin) =>
        IsLabel(row.Cells[0]) && row.Cells.Length != last.Cells.Length && !IsLabel(last.Cells[margin])
        && row.Cells.Where(IsNumber).ToList() is var numbers
        && numbers.Count < last.Cells.Length - 1 && !numbers.Any(CsvNumber.IsComplex);

    /// <summary>Words, as opposed to a number that is damaged or missing.</summary>
    private static bool IsLabel(string cell) => Label().IsMatch(cell) && !Missing().IsMatch(cell) && !IsNumber(cell);

    private static bool IsNumber(string cell) => CsvNumber.TryParse(cell, out _);

    /// <summary>Whether the first row is a header of 0, 1, 2, ..., as pandas writes one.</summary>
    private static bool NumbersTheColumns(string path, List<CsvRow> rows, int margin)
    {
        var first = rows[0].Cells[margin..];
        if (first is [var corner, _, ..] && (corner == "" || IsLabel(corner)) && CountsFrom(first[1..]) is { } start)
        {
            return (corner == "" && start == 0) || CountsFrom(Column(rows[1..], margin)) is not null;
        }

        var below = rows.Skip(1).SelectMany(row => row.Cells.Skip(margin));
        return CountsFrom(first) switch
        {
            0 when below.All(CsvNumber.IsComplex) || (first.Length > 2 && !below.Any(IsWhole)) => true,
            0 when first.Length > 1 || !below.Any(IsWhole) => throw Doubt(),
            1 when first.Length > 1 && below.All(CsvNumber.IsComplex) => throw Doubt(),
            _ => false,
        };

        BadFileException Doubt() => new(
            $"{path}:{rows[0].Line}: this row may number the columns, or hold values. " +
            $"Delete it if it is a header. Otherwise write its {first[0]} as {first[0]}e0.");
    }

    private static bool HasIndexColumn(string path, CsvRow? header, List<CsvRow> rows, int margin)
    {
        var (column, width) = (Column(rows, margin), rows[0].Cells.Length);
        if (width < margin + 2 || !column.All(cell => IsWhole(cell) || IsLabel(cell)))
        {
            return false;
        }

        var corner = header?.Cells.Length == width ? header.Cells[margin] : null;
        if (corner == "" || ((corner is not null || rows.Count > 1) && column.All(IsLabel)))
        {
            return true;
        }

        var beside = rows.SelectMany(row => row.Cells.Skip(margin + 1));
        if (CountsFrom(column) is null || rows.Count == 1)
        {
            return false;
        }

        if (corner is not null && (IndexHeading().IsMatch(corner) || beside.All(CsvNumber.IsComplex)))
        {
            return true;
        }

        return beside.All(CsvNumber.IsComplex) || (rows.Count > 2 && !beside.Any(IsWhole))
            ? throw new BadFileException(
                $"{path}:{rows[0].Line}: the first column may number the rows, or hold values. " +
                $"Delete it if it is an index. Otherwise write its {column[0]} as {column[0]}e0.")
            : false;
    }

    private static string[] Column(List<CsvRow> rows, int index) =>
        [.. rows.Select(row => row.Cells.ElementAtOrDefault(index) ?? "")];

    private static bool IsWhole(string cell) => cell.TrimStart('-') is { Length: > 0 } digits && digits.All(char.IsAsciiDigit);

    /// <summary>0 or 1 where the cells count up from it.</summary>
    private static int? CountsFrom(string[] cells)
    {
        var start = cells is ["1", ..] ? 1 : 0;
        return cells.Index().All(cell => cell.Item == $"{start + cell.Index}") ? start : null;
    }

    // It starts with a letter or has a word in it. A stray quote would otherwise pass rows of numbers off as a title.
    [GeneratedRegex(@"\A(?![\s\S]*\n[-+( ]*[0-9])(?:\p{L}|[^\n]*\p{L}{3}|[-=_*]{3,}\z)")]
    private static partial Regex Label();

    [GeneratedRegex(@"^(?:na|n/a|null|none|missing|#[A-Z/0]+[!?]?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex(@"^(?:index|idx|id|row|no\.?|unnamed: 0|ant(?:enna)?s?|users?|vectors?|samples?)$", RegexOptions.IgnoreCase)]
    private static partial Regex IndexHeading();

    [GeneratedRegex(@"(?<!\p{L})(?:re|real|i)(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex RealHeading();

    [GeneratedRegex(@"(?<!\p{L})(?:im|imag|imaginary|q)(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex ImaginaryHeading();
}
