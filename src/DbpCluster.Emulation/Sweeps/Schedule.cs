using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>The order of a run's points, and where a resumed run continues. They come one at a time, curve by curve.</summary>
internal sealed class Schedule
{
    private readonly PreparedSweep _prepared;
    private readonly SweepResults _results;
    private Experiment? _experiment;
    private int _curve;

    /// <param name="prepared">What is run.</param>
    /// <param name="earlier">What earlier runs counted.</param>
    public Schedule(PreparedSweep prepared, IEnumerable<PointResult> earlier)
    {
        (_prepared, _results) = (prepared, new SweepResults(prepared.Sweep, earlier));
        Finished = _results.Points.Count(point => point.IsFinished);
        Total = prepared.Sweep.Curves.Sum(_results.PointsWhenComplete);
        SkipCompleteCurves();
    }

    public int Finished { get; private set; }

    /// <summary>With <c>snr_db: auto</c> this is an estimate, which changes as the run goes.</summary>
    public int Total { get; private set; }

    public bool IsComplete => _curve == _prepared.Sweep.Curves.Count;

    public IReadOnlyList<PointResult> Points => [.. _results.Points];

    /// <summary>The next point, and what has been counted of it.</summary>
    public (Point Point, PointResult Start) Next()
    {
        var curve = _prepared.Sweep.Curves[_curve];
        var snr = _results.NextSnr(curve)!.Value;
        var experiment = _experiment ??= _prepared.ExperimentOf(curve);
        var start = _results.Of(curve).FirstOrDefault(point => point.SnrDb == snr) ?? new PointResult(curve.Receiver.Name, snr)
        {
            Sweep = curve.Id.Sweep.IsEmpty ? null : curve.Id.Sweep,
            ChannelSha256 = _prepared.ChannelHashOf(curve),
            ChannelFile = experiment.Stored is null
                ? null
                : StoredChannel.SummaryOf(curve.Scenario, experiment.ChannelSetup, AutoSnr.Start(curve.Scenario) - snr),
            StreamVersion = curve.Scenario.Channel.StreamVersion,
        }.In(curve.Scenario);
        return (new Point(experiment, curve.Receiver, snr), start);
    }

    /// <summary>Takes the counts of the point that <see cref="Next"/> gave, finished or not.</summary>
    public void Ended(PointResult point)
    {
        var curve = _prepared.Sweep.Curves[_curve];
        Total -= _results.PointsWhenComplete(curve);
        _results.Put(point);
        Total += _results.PointsWhenComplete(curve);
        Finished += point.IsFinished ? 1 : 0;
        SkipCompleteCurves();
    }

    private void SkipCompleteCurves()
    {
        for (; !IsComplete && _results.NextSnr(_prepared.Sweep.Curves[_curve]) is null; _curve++)
        {
            _experiment = null;
        }
    }
}
