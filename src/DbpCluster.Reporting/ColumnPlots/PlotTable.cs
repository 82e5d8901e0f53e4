using System.Globalization;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.ColumnPlots;

/// <summary>A row of some run's table.</summary>
internal sealed record PlotRow(LabelledRun Run, Row Row)
{
    /// <summary>
    /// Whether its run sweeps the key of that column, and the key does not touch it. It then stands for every value.
    /// </summary>
    public bool IsUntouchedBy(Column column) =>
        column.Cell(Row) is null && Run.Stored.Sweep.Axes.Any(axis => SettingColumns.SweepPrefix + axis.Name == column.Name);
}

/// <summary>The rows of one kind of table of several runs, with the columns that any of them has.</summary>
internal sealed record PlotTable(RunTables Tables, IReadOnlyList<Column> Columns, IReadOnlyList<PlotRow> Rows)
{
    /// <summary>The rows before any were left out. Styles follow from these, so a filter does not change them.</summary>
    public IReadOnlyList<PlotRow> AllRows { get; } = Rows;

    /// <summary>The first table that has all these columns. The one with a row for each curve is tried first.</summary>
    /// <exception cref="BadInputException">None has.</exception>
    public static PlotTable With(IReadOnlyList<LabelledRun> runs, IReadOnlyList<string> names)
    {
        var tables = TablesOf(runs);
        (string File, IReadOnlyList<Column> Columns, Func<SweepResults, IEnumerable<Row>> Rows)[] all =
        [
            (RunFiles.Summary, tables.Summary, results => CurveSummary.Of(results).Select(Row.Of)),
            (RunFiles.Results, tables.Results, Row.PointsOf),
            (RunFiles.Users, [.. tables.Users.Union(tables.Settings)],
                results => Row.PointsOf(results).SelectMany(row => row.OfUsers())),
            (RunFiles.Best, tables.Best, Row.BestOf),
        ];
        var known = all.SelectMany(table => table.Columns, (table, column) => (column.Name, table.File))
            .ToLookup(one => one.Name, one => one.File);
        if (names.FirstOrDefault(name => !known.Contains(name)) is { } unknown)
        {
            throw Unknown(unknown, tables, known.Select(column => column.Key));
        }

        var (file, columns, rowsOf) = Array.Find(all, table => names.All(name => known[name].Contains(table.File)));
        if (file is null)
        {
            var rarest = names.Distinct().OrderBy(name => known[name].Count()).ToList();
            var other = rarest.First(name => !known[name].Contains(known[rarest[0]].First()));
            throw new BadInputException(
                $"{rarest[0]} is a column of {string.Join(", ", known[rarest[0]])} alone, and {other} of "
                + $"{string.Join(", ", known[other])}. Take --x, --y and --where from one table.");
        }

        return file == RunFiles.Best && runs.FirstOrDefault(run => !McsGroup.IsSwept(run.Stored.Sweep)) is { } lacking
            ? throw new BadInputException(
                $"{lacking.Stored.Path} has no {RunFiles.Best}. That needs a run with code: ldpc that sweeps mcs.")
            : new(tables, columns, [.. runs.SelectMany(run => rowsOf(run.Stored.Results), (run, row) => new PlotRow(run, row))]);
    }

    public static RunTables TablesOf(IReadOnlyList<LabelledRun> runs) =>
        new(
            runs[0].Stored.Sweep.First.Catalogue, runs.SelectMany(run => run.Stored.Sweep.Axes),
            CurveAxis.Shared(runs.Select(run => run.Stored.Sweep.First)));

    /// <summary>A cell as a reader sees it, or as --where takes it.</summary>
    public static string Text(object? cell) => cell is string text ? text : CsvTable.Format(cell);

    public static double? Number(object? cell) =>
        cell is int or long or double ? Convert.ToDouble(cell, CultureInfo.InvariantCulture) : null;

    public Column? Find(string? name) => Columns.FirstOrDefault(column => column.Name == name);

    private static BadInputException Unknown(string name, RunTables tables, IEnumerable<string> known)
    {
        var swept = tables.Swept.Count == 0
            ? "No key is swept."
            : $"The swept keys are {string.Join(", ", tables.Swept.Select(one => one.Name))}.";
        var suggestion = SweptLike(tables, name) is { } near
            ? $" Did you mean '{near.Name}'?"
            : tables.Axis == CurveAxis.Power && RunTables.OfUserInDrop.ContainsKey(name)
                ? $" It is in {RunFiles.Drops}: give --cdf {name}."
                : Spelling.Suggestion(name.Replace(CurveAxis.Snr.Key.Name, tables.Axis.Key.Name), known);
        return new($"No table of the results has a column '{Wording.Excerpt(name)}'.{suggestion} {swept}");
    }

    private static Column? SweptLike(RunTables tables, string name) =>
        tables.Swept.FirstOrDefault(column => Coordinates.ShortName(column.Name) == Coordinates.ShortName(name));
}
