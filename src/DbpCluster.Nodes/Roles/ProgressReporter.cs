using System.Diagnostics;
using DbpCluster.Nodes.Protocol;

namespace DbpCluster.Nodes.Roles;

/// <summary>Collects what a replica's fusion has done, and says when to report it.</summary>
/// <remarks>
/// Each report costs the coordinator time, and each frame after the stop rule is met is wasted. So reports come at once when a
/// point begins, and then ever more rarely.
/// </remarks>
internal sealed class ProgressReporter
{
    private const int ReportsPerElapsedTime = 32;
    private static readonly TimeSpan LongestInterval = TimeSpan.FromSeconds(0.25);

    private readonly Stopwatch _clock = new();
    private List<ScoredFrame> _frames = [];
    private long _vectors;
    private (TimeSpan Any, TimeSpan WithFrames) _lastReport;
    private long _scored;

    private TimeSpan Interval => new(Math.Min(_clock.Elapsed.Ticks / ReportsPerElapsedTime, LongestInterval.Ticks));

    public void Start() => _clock.Start();

    public void AddSlice(int vectors) => _vectors += vectors;

    public void AddFrame(ScoredFrame frame)
    {
        _frames.Add(frame);
        _scored++;
    }

    /// <param name="isIdle">Whether fusion has no further frame to begin.</param>
    public bool IsDue(bool isIdle) => _clock.Elapsed - _lastReport.Any >= LongestInterval
        || (_frames.Count > 0 && (isIdle || _clock.Elapsed - _lastReport.WithFrames >= Interval));

    /// <summary>All since the last report. It asks for two intervals' frames more than are wanted now.</summary>
    public FusionReport Take(int framesWanted, bool isDrained)
    {
        var ahead = _scored == 0 ? 0 : (long)(2 * _scored * (Interval / _clock.Elapsed));
        var report = new FusionReport(_vectors, _frames, _scored + framesWanted + ahead, isDrained);
        _lastReport = (_clock.Elapsed, _frames.Count > 0 ? _clock.Elapsed : _lastReport.WithFrames);
        (_vectors, _frames) = (0, []);
        return report;
    }
}
