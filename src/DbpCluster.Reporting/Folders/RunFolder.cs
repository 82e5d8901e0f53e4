using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy;
using DbpCluster.Reporting.Page;
using DbpCluster.Reporting.Traffic;

namespace DbpCluster.Reporting.Folders;

/// <summary>Writes a run's folder as the run goes, so that a kill or a full disk leaves every file readable.</summary>
internal sealed class RunFolder : IRunSink, IDisposable
{
    private readonly OutputFolder _folder;
    private readonly StoredRun? _earlier;
    private readonly PointJournal _journal;
    private readonly TableFiles _tables;
    private readonly InterconnectLogWriter _log;
    private readonly HashSet<NodeRecord> _nodes;
    private RunRecord _record;
    private bool _hasPoints;

    private RunFolder(OutputFolder folder, Experiment experiment, string mode, StoredRun? earlier)
    {
        (_folder, _earlier) = (folder, earlier);
        _record = RunRecord.Starting(mode) with { ChannelSha256 = ScenarioChange.ChannelHash(experiment) };
        if (earlier is not null)
        {
            ScenarioChange.Refuse(earlier, experiment.Scenario, _record.ChannelSha256);
            _record = _record with { Start = earlier.Record.Start, Resumed = [.. earlier.Record.Resumed, _record.Start] };
            State = mode == earlier.Record.Mode ? earlier.State : WithoutPartialWireBytes(earlier.State);
        }

        _nodes = [.. earlier?.Record.Nodes ?? []];
        WriteRecord();
        folder.Write(RunFiles.Scenario, ScenarioWriter.Write(experiment.Scenario));
        _journal = new PointJournal(Path);
        _tables = new TableFiles(folder, experiment.Scenario, State.Finished);
        _log = new InterconnectLogWriter(LineFile.Open(folder.PathOf(RunFiles.Log)), TimeProvider.System);
    }

    public string Path => _folder.Path;

    /// <summary>What the run continues from.</summary>
    public RunState State { get; } = RunState.Fresh;

    /// <param name="folder">The value of <c>--out</c>, or null for a new folder under results/.</param>
    /// <param name="experiment">What is run.</param>
    /// <param name="mode">One of <see cref="RunRecord"/>'s modes.</param>
    /// <param name="force">Whether an earlier run's files may be removed.</param>
    /// <exception cref="BadInputException">The folder holds earlier results, is in use or cannot be written.</exception>
    public static RunFolder Create(string? folder, Experiment experiment, string mode, bool force)
    {
        var output = OutputFolder.Create(folder, experiment.Scenario.Name, force, RunFiles.All);
        return output.Prepare(() => new RunFolder(output, experiment, mode, earlier: null));
    }

    /// <summary>Continues the run in the folder, or starts it if there is none.</summary>
    /// <exception cref="BadInputException">The scenario has changed, or the folder cannot be used.</exception>
    public static RunFolder Resume(string folder, Experiment experiment, string mode)
    {
        var output = OutputFolder.Open(folder, RunFiles.All);
        return output.Prepare(() => new RunFolder(output, experiment, mode, FindEarlier(output)));
    }

    public void Checkpoint(PointResult point)
    {
        if (point.Counts.Frames > 0)
        {
            _hasPoints = true;
            _journal.Checkpoint(point);
        }
    }

    public void PointEnded(PointResult point)
    {
        if (point.Counts.Frames > 0)
        {
            _hasPoints = true;
            _journal.Add(point);
            _tables.Add(point);
        }
    }

    public void Traffic(IReadOnlyList<LinkInterval> links)
    {
        _log.Write(links);
        _nodes.UnionWith(links.Select(link => new NodeRecord(link.Link, link.Node)));
        if (_nodes.Count > _record.Nodes.Count)
        {
            WriteRecord();
        }
    }

    public void NodeChanged(NodeEvent change)
    {
        _log.Write(change);
        _nodes.Add(new NodeRecord(change.Link, change.Node));
    }

    /// <summary>Completes summary.csv and run.json, and writes report.html. The folder stays locked until it is disposed.</summary>
    public void Finish(RunOutcome outcome)
    {
        _record = _record with { End = DateTimeOffset.UtcNow, Outcome = outcome.End, Failure = outcome.Failure };
        try
        {
            KeepUntouchedPartial();
            _tables.Finish();
            WriteRecord();
            ReportPage.Write(Path);
        }
        catch (IOException) when (outcome.End == RunEnd.Failed)
        {
            // The disk that failed the run is still full. The first failure is the one to report.
        }
    }

    /// <summary>For a run that could not begin: removes a new folder, and leaves a resumed one as it was.</summary>
    /// <remarks>A folder that has been given a point is kept.</remarks>
    public void Discard()
    {
        if (!_hasPoints && _earlier is not null)
        {
            KeepUntouchedPartial();
            _tables.Finish();
            _folder.Write(RunFiles.Record, _earlier.Record.ToJson());
        }

        CloseFiles();
        if (!_hasPoints && _earlier is null)
        {
            _folder.Discard();
        }

        _folder.Dispose();
    }

    public void Dispose()
    {
        CloseFiles();
        _folder.Dispose();
    }

    private static StoredRun? FindEarlier(OutputFolder folder)
    {
        // run.json is written first, so on its own it is a run that was killed as it started.
        var present = RunFiles.All.Where(file => File.Exists(folder.PathOf(file))).ToList();
        if (!present.Contains(RunFiles.Record))
        {
            folder.Clear(force: false);
            return null;
        }

        return RunRecord.Read(folder.Path).Mode == RunRecord.ScoreMode
            ? throw new BadInputException(
                $"{folder.Path} holds the results of dbp score, which cannot be resumed. Choose another --out.")
            : present.Count > 1 ? StoredRun.Open(folder.Path) : null;
    }

    // Only part of such a point's vectors would have crossed a wire.
    private static RunState WithoutPartialWireBytes(RunState state) => state.Partial is { } point
        ? state with
        {
            Partial = point with { Links = [.. point.Links.Select(link => link with { UpWire = null, DownWire = null })] },
        }
        : state;

    // A resumed run that ends before it reaches the interrupted point must not cost that point its row.
    private void KeepUntouchedPartial()
    {
        if (!_hasPoints && _earlier?.State.Partial is { } partial)
        {
            _tables.Add(partial);
        }
    }

    private void WriteRecord()
    {
        _record = _record with { Nodes = [.. _nodes] };
        _folder.Write(RunFiles.Record, _record.ToJson());
    }

    private void CloseFiles()
    {
        _journal.Dispose();
        _tables.Dispose();
        _log.Dispose();
    }
}
