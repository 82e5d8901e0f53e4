using System.Text.RegularExpressions;

namespace DbpCluster.Arrays.Csv;

/// <summary>Reads named columns of real numbers from delimited text. Its other columns may hold anything.</summary>
internal static partial class CsvColumns
{
    /// <summary>Each row's values, in the order of the names.</summary>
    /// <param name="path">The file. If it has no header, it must have just these columns.</param>
    /// <param name="unit">A heading may add it to the name, as in <c>x (m)</c> or <c>x_m</c>.</param>
    /// <param name="names">In lower case.</param>
    public static List<double[]> Read(string path, string unit, params string[] names)
    {
        var (rows, separator) = CsvRows.Split(path, TextFile.Read(path, CsvMatrix.LargestFile));
        int[] PlacesIn(CsvRow row) => Array.ConvertAll(names, name => Array.FindIndex(row.Cells, cell => IsHeading(cell, name)));
        bool IsHeading(string cell, string name) =>
            Punctuation().Replace(cell, "").ToLowerInvariant() is var word && (word == name || word == name + unit);

        var header = rows.FindIndex(row => !PlacesIn(row).Contains(-1));
        if (header < 0 && !(rows is [var first, ..] && first.Cells.Length == names.Length && first.Cells.All(IsReal)))
        {
            throw new BadFileException(
                $"{path} has no header with the columns {string.Join(" and ", names)}, in {unit}. "
                + (rows is []
                    ? "It is empty."
                    : $"Line {rows[0].Line} is '{Wording.Excerpt(string.Join(separator, rows[0].Cells))}'."));
        }

        var (places, width) =
            header < 0 ? ([.. names.Select((_, at) => at)], names.Length) : (PlacesIn(rows[header]), rows[header].Cells.Length);
        if (header >= 0 && Array.Find(names, name => rows[header].Cells.Count(cell => IsHeading(cell, name)) > 1) is { } twice)
        {
            throw new BadFileException($"{path}:{rows[header].Line}: there are two columns {twice}. Rename one.");
        }

        var chosen = rows.Skip(header + 1).Select(row => row.Cells.Length <= width
            ? row with { Cells = Array.ConvertAll(places, place => row.Cells.ElementAtOrDefault(place) ?? "") }
            : throw new BadFileException(
                $"{path}:{row.Line}: this row has {row.Cells.Length} cells, but there are {width} columns. "
                + "If a comma is a decimal mark, write a point.")).ToList();
        var values = chosen.ConvertAll(row => row.Cells.Select((cell, at) => ValueOf(cell) ?? throw new BadFileException(
            $"{path}:{row.Line}: {names[at]} is {(cell == "" ? "empty" : $"'{Wording.Excerpt(cell)}'")}, but must be a number."
            + TextFile.EncodingAdvice(cell))).ToArray());
        CsvMatrix.RequireOneDecimalMark(path, chosen, firstColumn: 0, separator);
        return values is [] ? throw new BadFileException($"{path} has no row below its header.") : values;
    }

    private static bool IsReal(string cell) => ValueOf(cell) is not null;

    private static double? ValueOf(string cell) =>
        CsvNumber.TryParse(cell, out var value) && value.Imaginary == 0 && double.IsFinite(value.Real) ? value.Real : null;

    [GeneratedRegex(@"[\s_/()\[\]]")]
    private static partial Regex Punctuation();
}
