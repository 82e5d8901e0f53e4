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

/// <summary>The rows of several runs' results.csv, or of their summary.csv, with the columns that any of them has.</summary>
internal sealed record PlotTable(RunTables Tables, IReadOnlyList<Column> Columns, IReadOnlyList<PlotRow> Rows)
{
    /// <summary>The table that has all these columns. Where both have, it is summary.csv, with a row for each curve.</summary>
    /// <exception cref="BadInputException">Neither has.</exception>
    public static PlotTable With(IReadOnlyList<LabelledRun> runs, IReadOnlyList<string> names)
    {
        var tables = TablesOf(runs);
        var (ofPoints, ofCurves) =
            (tables.Results.Select(column => column.Name).ToList(), tables.Summary.Select(column => column.Name).ToList());
        if (names.Except(ofPoints).Except(ofCurves).FirstOrDefault() is { } unknown)
        {
            var swept = tables.Swept.Count == 0
                ? "No key is swept."
                : $"The swept keys are {string.Join(", ", tables.Swept.Select(one => one.Name))}.";
            var suggestion = SweptLike(tables, unknown) is { } near
                ? $" Did you mean '{near.Name}'?"
                : tables.Axis == CurveAxis.Power && RunTables.OfUserInDrop.ContainsKey(unknown)
                    ? $" It is in {RunFiles.Drops}: give --cdf {unknown}."
                : Spelling.Suggestion(unknown.Replace(CurveAxis.Snr.Key.Name, tables.Axis.Key.Name), ofPoints.Union(ofCurves));
            throw new BadInputException(
                $"Neither {RunFiles.Results} nor {RunFiles.Summary} has a column '{Wording.Excerpt(unknown)}'."
                + $"{suggestion} {swept}");
        }

        return (names.Except(ofCurves).FirstOrDefault(), names.Except(ofPoints).FirstOrDefault()) switch
        {
            (null, _) => new(tables, tables.Summary, RowsOf(ledger => CurveSummary.Of(ledger).Select(Row.Of))),
            (_, null) => new(tables, tables.Results, RowsOf(Row.PointsOf)),
            var (ofPoint, ofCurve) => throw new BadInputException(
                $"{ofPoint} is a column of {RunFiles.Results} alone, and {ofCurve} of {RunFiles.Summary} alone. "
                + "Take --x, --y and --where from one table."),
        };

        List<PlotRow> RowsOf(Func<SweepResults, IEnumerable<Row>> rows) =>
            [.. runs.SelectMany(run => rows(run.Stored.Results), (run, row) => new PlotRow(run, row))];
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

    private static Column? SweptLike(RunTables tables, string name) =>
        tables.Swept.FirstOrDefault(column => Coordinates.ShortName(column.Name) == Coordinates.ShortName(name));
}
