using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Reporting.Folders;

/// <summary>Keeps a folder's three CSV files in step with its points: by appending, unless a point has a row already.</summary>
internal sealed class TableFiles : IDisposable
{
    private readonly OutputFolder _folder;
    private readonly Scenario _scenario;
    private readonly Dictionary<string, Dictionary<double, PointResult>> _points;
    private (LineFile Results, LineFile Users, LineFile Summary)? _open;

    /// <summary>Writes the files anew from these points.</summary>
    public TableFiles(OutputFolder folder, Scenario scenario, IEnumerable<PointResult> points)
    {
        (_folder, _scenario) = (folder, scenario);
        _points = scenario.Receivers.ToDictionary(receiver => receiver.Name, _ => new Dictionary<double, PointResult>());
        foreach (var point in points)
        {
            _points[point.Receiver][point.SnrDb] = point;
        }

        Rewrite(IsComplete);
    }

    public void Add(PointResult point)
    {
        if (!_points[point.Receiver].TryAdd(point.SnrDb, point))
        {
            _points[point.Receiver][point.SnrDb] = point;
            Rewrite(IsComplete);
            return;
        }

        var (results, users, summary) = _open ??= (Open(RunFiles.Results), Open(RunFiles.Users), Open(RunFiles.Summary));
        results.Append(RunTables.Results.Lines([new RunTables.Row(_scenario, point)]));
        users.Append(RunTables.Users.Lines(RunTables.UsersOf(point)));
        var receiver = _scenario.ReceiverNamed(point.Receiver);
        if (IsComplete(receiver))
        {
            summary.Append(RunTables.Summary.Lines([SummaryOf(receiver)]));
        }
    }

    /// <summary>Puts the rows in the scenario's order, and brings the receivers that lack points into the summary too.</summary>
    public void Finish() => Rewrite(receiver => _points[receiver.Name].Count > 0);

    public void Dispose()
    {
        _open?.Results.Dispose();
        _open?.Users.Dispose();
        _open?.Summary.Dispose();
        _open = null;
    }

    private void Rewrite(Func<Receiver, bool> isSummarized)
    {
        Dispose();
        var points = _scenario.InOrder(_points.Values.SelectMany(curve => curve.Values)).ToList();
        _folder.Write(RunFiles.Summary, RunTables.Summary.Text(_scenario.Receivers.Where(isSummarized).Select(SummaryOf)));
        _folder.Write(RunFiles.Results, RunTables.Results.Text(points.Select(point => new RunTables.Row(_scenario, point))));
        _folder.Write(RunFiles.Users, RunTables.Users.Text(points.SelectMany(RunTables.UsersOf)));
    }

    private LineFile Open(string file) => LineFile.Open(_folder.PathOf(file));

    private bool IsComplete(Receiver receiver) => _points[receiver.Name].Count == _scenario.SnrDb.Count;

    private ReceiverSummary SummaryOf(Receiver receiver) => new(_scenario, receiver, _points[receiver.Name].Values);
}
