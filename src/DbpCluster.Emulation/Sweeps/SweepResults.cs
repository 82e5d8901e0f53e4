using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>The latest counts of each point of a sweep. They determine which points are still to run.</summary>
internal sealed class SweepResults
{
    private readonly Dictionary<CurveId, List<PointResult>> _points = [];

    public SweepResults(Sweep sweep, IEnumerable<PointResult> points)
    {
        Sweep = sweep;
        foreach (var point in points.Where(point => sweep.CurveOf(point) is not null))
        {
            Put(point);
        }
    }

    public Sweep Sweep { get; }

    /// <summary>Curve by curve.</summary>
    public IEnumerable<PointResult> Points => Sweep.Curves.SelectMany(Of);

    public bool IsComplete => Sweep.Curves.All(curve => NextSnr(curve) is null);

    /// <summary>Returns whether the point is new, rather than a later count of one that is there.</summary>
    /// <remarks>It is judged by the sweep's own stop rule, whichever it was counted under.</remarks>
    public bool Put(PointResult point)
    {
        var stop = Sweep.Find(point.Curve)!.Scenario.Stop.ReasonAt(point.Counts) ?? StopReason.Interrupted;
        point = stop == point.Stop ? point : point with { Stop = stop };
        if (!_points.TryGetValue(point.Curve, out var own))
        {
            _points[point.Curve] = own = new(1);
        }

        var isNew = own.RemoveAll(earlier => earlier.SnrDb == point.SnrDb) == 0;
        own.Add(point);
        return isNew;
    }

    /// <summary>A curve's points in the order of its <c>snr_db</c>, or by rising SNR where it finds them itself.</summary>
    public IReadOnlyList<PointResult> Of(Curve curve)
    {
        var own = _points.GetValueOrDefault(curve.Id) ?? [];
        return curve.Scenario.FindsItsSnrs
            ? [.. own.OrderBy(point => point.SnrDb)]
            : [.. curve.Scenario.SnrDb.Join(own, snr => snr, point => point.SnrDb, (_, point) => point)];
    }

    /// <summary>
    /// The SNR of the curve's next point, which may be one that was cut short. Null once the curve is complete.
    /// </summary>
    public double? NextSnr(Curve curve)
    {
        var own = Of(curve);
        return curve.Scenario.FindsItsSnrs
            ? own.FirstOrDefault(point => !point.IsFinished)?.SnrDb ?? AutoSnr.Next(curve.Scenario, own)
            : curve.Scenario.SnrDb.Except(own.Where(point => point.IsFinished).Select(point => point.SnrDb))
                .Select(snr => (double?)snr).FirstOrDefault();
    }

    /// <summary>
    /// The points that a curve has once it is complete. Where it finds its SNRs, that is an estimate until then.
    /// </summary>
    public int PointsWhenComplete(Curve curve) => !curve.Scenario.FindsItsSnrs ? curve.Scenario.SnrDb.Count
        : NextSnr(curve) is null ? Of(curve).Count
        : Math.Max(Of(curve).Count(point => point.IsFinished) + 1, AutoSnr.UsualPoints);
}
