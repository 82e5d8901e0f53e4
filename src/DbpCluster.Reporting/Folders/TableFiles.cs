using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Reporting.Folders;

/// <summary>Keeps a folder's three CSV files in step with its points, by appending.</summary>
internal sealed class TableFiles : IDisposable
{
    private readonly OutputFolder _folder;
    private readonly Scenario _scenario;
    private readonly Dictionary<string, List<PointResult>> _points;
    private readonly LineFile _results;
    private readonly LineFile _users;
    private readonly LineFile _summary;

    /// <summary>Writes the files anew from these points.</summary>
    public TableFiles(OutputFolder folder, Scenario scenario, IReadOnlyList<PointResult> points)
    {
        (_folder, _scenario) = (folder, scenario);
        _points = scenario.Receivers.ToDictionary(receiver => receiver.Name, _ => new List<PointResult>());
        foreach (var point in points)
        {
            _points[point.Receiver].Add(point);
        }

        folder.Write(RunFiles.Results, RunTables.Results.Text(points.Select(point => new RunTables.Row(scenario, point))));
        folder.Write(RunFiles.Users, RunTables.Users.Text(points.SelectMany(RunTables.UsersOf)));
        folder.Write(RunFiles.Summary, RunTables.Summary.Text(scenario.Receivers.Where(IsComplete).Select(SummaryOf)));
        _results = LineFile.Open(folder.PathOf(RunFiles.Results));
        _users = LineFile.Open(folder.PathOf(RunFiles.Users));
        _summary = LineFile.Open(folder.PathOf(RunFiles.Summary));
    }

    public void Add(PointResult point)
    {
        _points[point.Receiver].Add(point);
        _results.Append(RunTables.Results.Lines([new RunTables.Row(_scenario, point)]));
        _users.Append(RunTables.Users.Lines(RunTables.UsersOf(point)));
        var receiver = _scenario.ReceiverNamed(point.Receiver);
        if (IsComplete(receiver))
        {
            _summary.Append(RunTables.Summary.Lines([SummaryOf(receiver)]));
        }
    }

    /// <summary>Closes the files, and brings the receivers that lack points into the summary too.</summary>
    public void Finish()
    {
        Dispose();
        _folder.Write(
            RunFiles.Summary, RunTables.Summary.Text(ReceiverSummary.Of(_scenario, _points.Values.SelectMany(points => points))));
    }

    public void Dispose()
    {
        _results.Dispose();
        _users.Dispose();
        _summary.Dispose();
    }

    private bool IsComplete(Receiver receiver) => _points[receiver.Name].Count == _scenario.SnrDb.Count;

    private ReceiverSummary SummaryOf(Receiver receiver) => new(_scenario, receiver, _points[receiver.Name]);
}
