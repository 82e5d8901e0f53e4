using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Stages;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>The order of a run's points, and where a resumed run goes on. They come one at a time, curve by curve.</summary>
internal sealed class Schedule
{
    private readonly PreparedSweep _campaign;
    private readonly SweepResults _ledger;
    private Experiment? _experiment;
    private int _curve;

    /// <param name="campaign">What is run.</param>
    /// <param name="earlier">What earlier runs counted.</param>
    public Schedule(PreparedSweep campaign, IEnumerable<PointResult> earlier)
    {
        (_campaign, _ledger) = (campaign, new SweepResults(campaign.Sweep, earlier));
        Finished = _ledger.Points.Count(point => point.IsFinished);
        Total = campaign.Sweep.Curves.Sum(_ledger.PointsWhenWhole);
        PassWholeCurves();
    }

    public int Finished { get; private set; }

    /// <summary>With <c>snr_db: auto</c> this is an estimate, which changes as the run goes.</summary>
    public int Total { get; private set; }

    public bool IsComplete => _curve == _campaign.Sweep.Curves.Count;

    public IReadOnlyList<PointResult> Points => [.. _ledger.Points];

    /// <summary>The next point, and what has been counted of it.</summary>
    public (Point Point, PointResult Start) Next()
    {
        var curve = _campaign.Sweep.Curves[_curve];
        var snr = _ledger.NextSnr(curve)!.Value;
        var experiment = _experiment ??= _campaign.ExperimentOf(curve);
        var start = _ledger.Of(curve).FirstOrDefault(point => point.SnrDb == snr) ?? new PointResult(curve.Receiver.Name, snr)
        {
            Sweep = curve.Id.Sweep.IsEmpty ? null : curve.Id.Sweep,
            ChannelSha256 = _campaign.ChannelHashOf(curve),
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
        var curve = _campaign.Sweep.Curves[_curve];
        Total -= _ledger.PointsWhenWhole(curve);
        _ledger.Put(point);
        Total += _ledger.PointsWhenWhole(curve);
        Finished += point.IsFinished ? 1 : 0;
        PassWholeCurves();
    }

    private void PassWholeCurves()
    {
        for (; !IsComplete && _ledger.NextSnr(_campaign.Sweep.Curves[_curve]) is null; _curve++)
        {
            _experiment = null;
        }
    }
}
