using System.Diagnostics;
using DbpCluster.Nodes.Protocol;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Nodes.Stations;

/// <summary>Collects what a replica's fusion has done, and says when to report it.</summary>
/// <remarks>
/// Each report costs the coordinator time, and each frame after the stop rule is met is wasted. So reports come at once when a
/// point begins, and then ever more rarely.
/// </remarks>
internal sealed class ReportBook(Topology topology)
{
    private const int ReportsPerElapsedTime = 32;
    private static readonly TimeSpan LongestInterval = TimeSpan.FromSeconds(0.25);

    private readonly Stopwatch _clock = new();
    private LinkBytes _bytes = new(topology);
    private List<ScoredFrame> _frames = [];
    private (long Vectors, long Clipped) _sums;
    private (TimeSpan Any, TimeSpan WithFrames) _lastReport;
    private long _scored;
    private int _rounds;

    private TimeSpan Interval => new(Math.Min(_clock.Elapsed.Ticks / ReportsPerElapsedTime, LongestInterval.Ticks));

    public void Start() => _clock.Start();

    public void AddSlice(int vectors, long clipped, LinkBytes bytes)
    {
        _sums = (_sums.Vectors + vectors, _sums.Clipped + clipped);
        _bytes.Add(bytes);
    }

    public void AddRounds(int rounds) => _rounds = Math.Max(_rounds, rounds);

    public void AddFrame(ScoredFrame frame)
    {
        _frames.Add(frame);
        _scored++;
    }

    /// <param name="isHungry">Whether fusion has no further frame to begin.</param>
    public bool IsDue(bool isHungry) => _clock.Elapsed - _lastReport.Any >= LongestInterval
        || (_frames.Count > 0 && (isHungry || _clock.Elapsed - _lastReport.WithFrames >= Interval));

    /// <summary>All since the last report. Beyond the <paramref name="appetite"/>, it asks for two intervals' frames.</summary>
    public FusionReport Take(int appetite, bool isDrained)
    {
        var ahead = _scored == 0 ? 0 : (long)(2 * _scored * (Interval / _clock.Elapsed));
        var report = new FusionReport(
            _sums.Vectors, _sums.Clipped, _bytes.Up, _bytes.Down, _frames, _scored + appetite + ahead, isDrained, _rounds);
        _lastReport = (_clock.Elapsed, _frames.Count > 0 ? _clock.Elapsed : _lastReport.WithFrames);
        (_sums, _frames, _bytes) = (default, [], new(topology));
        return report;
    }
}
