using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Folders;

/// <summary>Keeps a folder's CSV files in step with its points: by appending, unless a point has a row already.</summary>
internal sealed class TableFiles : IDisposable
{
    private readonly OutputFolder _folder;
    private readonly SweepResults _results;
    private readonly RunTables _tables;
    private (LineFile Results, LineFile Users, LineFile Summary)? _open;

    /// <summary>Writes the files again from these results, to which it then adds.</summary>
    public TableFiles(OutputFolder folder, SweepResults results)
    {
        (_folder, _results, _tables) = (folder, results, new RunTables(results.Sweep));
        Rewrite(IsComplete);
    }

    public void Add(PointResult point)
    {
        if (!_results.Put(point))
        {
            Rewrite(IsComplete);
            return;
        }

        var (points, users, summary) = _open ??= (Open(RunFiles.Results), Open(RunFiles.Users), Open(RunFiles.Summary));
        var curve = _results.Sweep.CurveOf(point)!;
        var row = new Row(curve.Scenario, point);
        points.Append(CsvTable.Lines([Cells(_tables.Results, row)]));
        users.Append(CsvTable.Lines(row.OfUsers().Select(user => Cells(_tables.Users, user))));
        if (curve.Scenario.IsNetwork)
        {
            using var drops = Open(RunFiles.Drops);
            drops.Append(CsvTable.Lines(_tables.DropsOf(row)));
        }

        if (IsComplete(curve))
        {
            summary.Append(CsvTable.Lines([Cells(_tables.Summary, SummaryOf(curve))]));
        }
    }

    /// <summary>Puts the rows in the run's order, and brings the curves that lack points into the summary too.</summary>
    public void Finish() => Rewrite(curve => _results.Of(curve).Count > 0);

    public void Dispose()
    {
        _open?.Results.Dispose();
        _open?.Users.Dispose();
        _open?.Summary.Dispose();
        _open = null;
    }

    private static IEnumerable<object?> Cells(IEnumerable<Column> columns, Row row) => columns.Select(column => column.Cell(row));

    private void Rewrite(Func<Curve, bool> isSummarized)
    {
        Dispose();
        var rows = Row.PointsOf(_results);
        Write(RunFiles.Summary, _tables.Summary, _results.Sweep.Curves.Where(isSummarized).Select(SummaryOf));
        Write(RunFiles.Results, _tables.Results, rows);
        Write(RunFiles.Users, _tables.Users, rows.SelectMany(row => row.OfUsers()));
        if (McsGroup.IsSwept(_results.Sweep))
        {
            Write(RunFiles.Best, _tables.Best, Row.BestOf(_results));
        }

        if (_results.Sweep.First.IsNetwork)
        {
            Write(RunFiles.Drops, _tables.DropsHeader, rows.SelectMany(_tables.DropsOf));
        }
    }

    private void Write(string file, IReadOnlyList<Column> columns, IEnumerable<Row> rows) =>
        Write(file, columns.Select(column => column.Name), rows.Select(row => Cells(columns, row)));

    // Row by row, since a sweep's table can be far larger than its points are in memory.
    private void Write(string file, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows) =>
        AtomicFile.Write(_folder.PathOf(file), stream => CsvTable.Write(new StreamWriter(stream), rows.Prepend(header)));

    private LineFile Open(string file) => LineFile.Open(_folder.PathOf(file));

    private bool IsComplete(Curve curve) => _results.NextSnr(curve) is null;

    private Row SummaryOf(Curve curve) => Row.Of(new CurveSummary(_results, curve));
}
