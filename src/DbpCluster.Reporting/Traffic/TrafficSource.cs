using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Traffic;

/// <summary>A log that is being summarized, and the run that it belongs to if that is at hand.</summary>
internal sealed class TrafficSource : IDisposable
{
    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(250);

    private readonly InterconnectLog _log;
    private readonly TrafficTally _tally = new();
    private readonly StoredRun? _run;

    /// <summary>Reads all that the log holds now.</summary>
    /// <param name="path">A log, or a run's folder.</param>
    /// <param name="stop">Gives up on a long log.</param>
    public TrafficSource(string path, CancellationToken stop)
    {
        if (!Path.Exists(path))
        {
            throw new BadInputException($"{path}: there is no such file or folder. Name a run's folder or its {RunFiles.Log}.");
        }

        LogPath = Directory.Exists(path) ? Path.Combine(StagingFolder.Current(path), RunFiles.Log) : path;
        var folder = Path.GetDirectoryName(LogPath) is { Length: > 0 } parent ? parent : ".";
        var inRun = Path.GetFileName(LogPath) == RunFiles.Log && File.Exists(Path.Combine(folder, RunFiles.Record));
        _run = inRun || !File.Exists(LogPath) ? StoredRun.At(folder) : null;
        _log = new InterconnectLog(LogPath);
        foreach (var entry in _log.ReadNew())
        {
            stop.ThrowIfCancellationRequested();
            _tally.Add(entry);
        }

        if (_tally.IsEmpty && _log.DamagedLines > 0)
        {
            Dispose();
            var cause = _log.FirstBadField is { } field
                ? $"the field '{Wording.Excerpt(field)}' does not have the form that dbp writes"
                : "no line describes a link";
            throw new BadInputException(
                $"{LogPath} is not an interconnect log: {cause}. Name a run's folder or its {RunFiles.Log}.");
        }
    }

    private string LogPath { get; }

    /// <summary>Reports each second's rates and every node event, until the run ends or <paramref name="stop"/> is set.</summary>
    /// <remarks>A log without its folder does not say when its run ends.</remarks>
    public async Task FollowAsync(Action<string> writeLine, CancellationToken stop)
    {
        var rates = new LinkRates();
        if (!HasEnded())
        {
            writeLine(PlainText.Line($"Following {LogPath} until {(_run is null ? "" : "the run ends, or ")}Ctrl-C."));
        }

        for (var ended = false; !ended;)
        {
            ended = stop.IsCancellationRequested || HasEnded();
            foreach (var moment in _log.ReadNew().GroupBy(entry => entry.Time))
            {
                foreach (var line in Take([.. moment], rates))
                {
                    writeLine(PlainText.Line(FormattableString.Invariant($"{moment.Key.ToLocalTime():HH:mm:ss}  {line}")));
                }
            }

            await Task.Delay(ended ? TimeSpan.Zero : PollPeriod, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public TrafficSummary Summarize(double? linkBitsPerSecond) =>
        new TrafficAnalysis(_run?.Sweep, linkBitsPerSecond) { Points = _run?.Points ?? [] }.Summarize(
            LogPath, _tally, _log.DamagedLines, completed: _run is not null && RecordNow(_run).Outcome == RunEnd.Completed);

    public void Dispose() => _log.Dispose();

    private List<string> Take(List<LogEntry> moment, LinkRates rates)
    {
        moment.ForEach(_tally.Add);
        var links = moment.OfType<LinkInterval>().ToList();
        var point = links is [{ Receiver: not null } line, ..] && (line.SnrDb ?? line.PowerDbm) is { } level
            ? $"{LoggedCurve.Of(line)} at {Display.Snr(level)} {(line.SnrDb is null ? CurveAxis.Power : CurveAxis.Snr).Unit}"
            : "between points";
        return
        [
            .. moment.OfType<NodeEvent>().Select(change => change.ToString()),
            .. rates.Add(links) ? rates.Lines(LinkRates.MostListed).Select(line => "  " + line).Prepend(point) : [],
        ];
    }

    // A staged run's files move up when it ends. The open log moves with them.
    private static RunRecord RecordNow(StoredRun run)
    {
        try
        {
            return RunRecord.Read(run.Path);
        }
        catch (Exception error) when (error.IsBadInput() && Path.GetFileName(run.Path) == StagingFolder.Name)
        {
            return RunRecord.Read(Path.GetDirectoryName(Path.GetFullPath(run.Path))!);
        }
    }

    private bool HasEnded() => _run is not null && (RecordNow(_run).End is not null || !FolderLock.IsHeld(_run.Path));
}
