using System.Text.RegularExpressions;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Csv;

/// <summary>Reads delimited text as one matrix, a row to a line.</summary>
internal static partial class CsvMatrix
{
    public const long LargestFile = 64_000_000;

    public static ArrayEntry List(string path, string text)
    {
        text = BracketPairs.Rewrite(text);
        var (all, separator) = CsvRows.Split(path, text);
        var (rows, firstColumn) = CsvHeadings.Remove(path, all, separator);
        var (values, isComplex) = Parse(path, rows, firstColumn, endsItsLine: text.EndsWith('\n'));
        RequireOneDecimalMark(path, rows, firstColumn, separator);
        var parts = Numbers.Of(values);
        long[] shape = [rows.Count, rows[0].Cells.Length - firstColumn];
        var array = new NumericArray(
            ArrayEntry.UnnamedArray, shape, Layout.RowMajor, parts.EveryOther(0), isComplex ? parts.EveryOther(1) : null);
        var type = isComplex ? "complex128" : "float64";
        return ArrayEntry.Numeric(array.Name, shape, type, isComplex, 2 * sizeof(double), () => array);
    }

    private static (double[] Values, bool IsComplex) Parse(string path, List<CsvRow> rows, int firstColumn, bool endsItsLine)
    {
        var values = new double[2 * rows.Sum(row => Math.Max(0, row.Cells.Length - firstColumn))];
        var (count, isComplex) = (0, false);
        foreach (var row in rows)
        {
            for (var column = firstColumn; column < row.Cells.Length; column++)
            {
                var cell = row.Cells[column];
                if (!CsvNumber.TryParse(cell, out var value))
                {
                    throw new BadFileException(
                        $"{path}:{row.Line}: column {column + 1} is {(cell == "" ? "empty" : $"'{Wording.Excerpt(cell)}'")}, " +
                        "but must be a number such as 0.5, 1+2i or (1+2j). Start a line with # if it holds no values." +
                        TextFile.EncodingAdvice(cell));
                }

                (values[count++], values[count++]) = (value.Real, value.Imaginary);
                isComplex |= CsvNumber.IsComplex(cell);
            }

            if (row.Cells.Length != rows[0].Cells.Length)
            {
                throw new BadFileException(
                    $"{path}:{row.Line}: this row ends at column {row.Cells.Length}, but line {rows[0].Line} ends at column " +
                    $"{rows[0].Cells.Length}. Every row needs the same number of values.");
            }
        }

        if (!endsItsLine && rows.Count > 1 && !CsvNumber.IsComplex(rows[^1].Cells[^1])
            && rows.SelectMany(row => row.Cells.Skip(firstColumn)).SkipLast(1).All(CsvNumber.IsComplex))
        {
            throw new BadFileException(
                $"{path}:{rows[^1].Line}: the file seems cut short, because only its last value lacks an imaginary part. " +
                "If it is complete, add a line break at the end.");
        }

        return (values, isComplex);
    }

    /// <summary>A mark that is not the usual one for this separator may be there to group thousands.</summary>
    public static void RequireOneDecimalMark(string path, List<CsvRow> rows, int firstColumn, char separator)
    {
        var (usual, unusual) = separator == ';' ? (',', '.') : ('.', ',');
        var cells = rows.SelectMany(row => row.Cells.Skip(firstColumn).Select(cell => (row.Line, Text: cell)));
        var marked = cells.Where(cell => cell.Text.Contains(unusual));
        if (marked.FirstOrDefault() is not (var line, { } odd))
        {
            return;
        }

        if (cells.FirstOrDefault(cell => cell.Text.Contains(usual)) is (var otherLine, { } other))
        {
            throw new BadFileException(
                $"{path}:{line}: '{Wording.Excerpt(odd)}' has a '{unusual}', but '{Wording.Excerpt(other)}' " +
                $"on line {otherLine} has a '{usual}'. Use one decimal mark throughout, and none to group thousands.");
        }

        if (marked.All(cell => Grouped().IsMatch(cell.Text)))
        {
            throw new BadFileException(
                $"{path}:{line}: the '{unusual}' in '{odd}' may be a decimal mark, or may group thousands. " +
                $"Write '{usual}' for the decimal mark, and do not group digits.");
        }
    }

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Grouped();
}
