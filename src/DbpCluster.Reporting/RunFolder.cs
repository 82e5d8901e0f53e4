using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Page;
using DbpCluster.Reporting.Tables;
using DbpCluster.Reporting.Traffic;

namespace DbpCluster.Reporting;

/// <summary>Writes a run's folder as the run goes, so that a kill or a full disk leaves every file readable.</summary>
internal sealed class RunFolder : IRunSink, IDisposable
{
    private readonly RunLocation _location;
    private readonly PointJournal _journal;
    private readonly SweepResults _results;
    private readonly TableFiles _tables;
    private readonly InterconnectLogWriter _log;
    private readonly HashSet<NodeRecord> _nodes;
    private RunRecord _record;
    private bool _hasPoints;

    private RunFolder(RunLocation location, Sweep sweep, RunRecord record)
    {
        var scenarioText = sweep.Text;
        (_location, _record, Path) = (location, record with { CountedUnder = scenarioText }, location.Work.Path);
        _results = new SweepResults(sweep, location.Earlier?.Points ?? []);
        if (location.Earlier is { } earlier)
        {
            _record = _record with { Start = earlier.Record.Start, Resumed = [.. earlier.Record.Resumed, _record.Start] };
            if (record.Mode != earlier.Record.Mode)
            {
                _results.Points.Where(point => !point.IsFinished).ToList()
                    .ForEach(point => _results.Put(WithoutWireBytes(point)));
            }

            // With nothing left to count, the run stays the completed one that it is.
            if (earlier.Record.Outcome == RunEnd.Completed && _results.IsComplete)
            {
                var was = earlier.Record;
                _record = _record with
                {
                    Machine = was.Machine,
                    Mode = was.Mode,
                    Resumed = was.Resumed,
                    End = was.End,
                    Outcome = was.Outcome,
                };
            }

            // Before format 3, a file of this name could only be the user's own.
            if (earlier.Record.FormatVersion < 3 && Folder.PathOf(RunFiles.Best) is var best && File.Exists(best))
            {
                File.Move(best, NamedFile.New(Folder.PathOf("input-best"), ".csv"));
            }

            // The scenario that dbp itself stored is superseded. One that the user has written in is an input to keep.
            if (earlier.ScenarioText != (earlier.Record.CountedUnder ?? earlier.Sweep.Text))
            {
                location.Home.KeepIfInput(Folder.PathOf(RunFiles.Scenario), scenarioText);
            }
        }

        _nodes = [.. location.Earlier?.Record.Nodes ?? []];
        WriteRecord();
        Folder.Write(RunFiles.Scenario, scenarioText);
        _journal = new PointJournal(Path);
        if (location.Earlier is not null)
        {
            _journal.KeepCheckpoint(location.Earlier);
        }

        (_tables, EarlierPoints) = (new TableFiles(Folder, _results), [.. _results.Points]);
        _log = new InterconnectLogWriter(LineFile.Open(Folder.PathOf(RunFiles.Log)), TimeProvider.System);
    }

    /// <summary>Where the run's files are now.</summary>
    public string Path { get; private set; }

    /// <summary>The folder that was asked for. Until the run is complete it may still hold earlier results.</summary>
    public string Home => _location.Home.Path;

    /// <summary>What the run continues from.</summary>
    public IReadOnlyList<PointResult> EarlierPoints { get; }

    private OutputFolder Folder => _location.Work;

    /// <param name="destination">The folder, and what to do with a run that is there.</param>
    /// <param name="prepared">What is run.</param>
    /// <param name="mode">One of <see cref="RunRecord"/>'s modes.</param>
    /// <exception cref="BadInputException">The folder cannot be used, or its run cannot continue with this scenario.</exception>
    public static RunFolder Open(Destination destination, PreparedSweep prepared, string mode)
    {
        var record = RunRecord.Starting(mode) with
        {
            ChannelSha256 = prepared.ChannelHashOf(prepared.Sweep.Curves[0]),
            Cautions = [.. Sweep.Listed(prepared.Sweep.Skipped), .. prepared.Cautions],
            Notes = prepared.Notes,
            TextColumns = prepared.Sweep.Axes.Where(axis => axis.HoldsText)
                .Select(axis => SettingColumns.SweepPrefix + axis.Name).ToList() is [_, ..] columns ? columns : null,
            Unsuited = prepared.Unsuited.Count > 0 ? prepared.Unsuited : null,
            Plugins = prepared.Sweep.First.Catalogue.Plugins is [_, ..] plugins ? plugins : null,
        };
        var location = RunLocation.Take(destination, prepared);
        record = record with { Folder = prepared.HasStoredChannel ? System.IO.Path.GetFullPath(location.Home.Path) : null };
        return location.Home.Prepare(() => location.Work.Prepare(() => new RunFolder(location, prepared.Sweep, record)));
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

    /// <summary>
    /// Completes summary.csv and run.json, and writes report.html and the figures. The folder stays locked until it is disposed.
    /// </summary>
    public void Finish(RunOutcome outcome)
    {
        if (_record.Outcome is null)
        {
            _record = _record with { End = DateTimeOffset.UtcNow, Outcome = outcome.End, Failure = outcome.Failure };
        }

        _record = _record with
        {
            Cautions = [.. _record.Cautions ?? [], .. CurveSummary.Of(_results).SelectMany(ResultWarnings.Of)],
            Notes = [.. _record.Notes ?? [], .. SampleUse.Of(_results)],
        };
        try
        {
            _tables.Finish();
            if (outcome.End == RunEnd.Completed)
            {
                _location.KeepInputs();
            }

            WriteRecord();
            if (outcome.End == RunEnd.Completed)
            {
                CloseFiles();
                _location.Complete();
                Path = Home;
            }

            ReportPage.Write(new StoredRun(Path, _record, _results.Sweep.Text, _results));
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
        CloseFiles();
        if (!_hasPoints && _location.Earlier is { } earlier)
        {
            Folder.Write(RunFiles.Scenario, earlier.ScenarioText);
            new TableFiles(Folder, earlier.Results).Finish();
            Folder.Write(RunFiles.Record, earlier.Record.ToJson());
        }
        else if (!_hasPoints)
        {
            Folder.Discard();
        }

        _location.Dispose();
    }

    public void Dispose()
    {
        CloseFiles();
        _location.Dispose();
    }

    // Only part of such a point's vectors would have crossed a wire.
    private static PointResult WithoutWireBytes(PointResult point) =>
        point with { Links = [.. point.Links.Select(link => link with { UpWire = null, DownWire = null })] };

    private void WriteRecord()
    {
        _record = _record with { Nodes = [.. _nodes] };
        Folder.Write(RunFiles.Record, _record.ToJson());
    }

    private void CloseFiles()
    {
        _journal.Dispose();
        _tables.Dispose();
        _log.Dispose();
    }
}
