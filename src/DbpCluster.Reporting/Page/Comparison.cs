using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Reporting.Page;

/// <summary>A run as a page shows it.</summary>
/// <param name="Label">Tells it from the page's other runs.</param>
/// <param name="Prefix">Goes before the names of its receivers. Empty on a page of one run.</param>
/// <param name="Stored">Its folder.</param>
/// <param name="History">Its log.</param>
internal sealed record ShownRun(string Label, string Prefix, StoredRun Stored, LinkRateHistory History);

/// <summary>One curve of one run. It has the same <see cref="Style"/> in every chart.</summary>
internal sealed class ShownCurve(ShownRun run, CurveSummary summary, int style)
{
    public ShownRun Run => run;

    public CurveSummary Summary => summary;

    public int Style => style;

    public string Name => Run.Prefix + Summary.Name;

    public double? SnrAtTarget => Summary.SnrAtTarget?.SnrDb;

    public double? Bandwidth => Summary.RequiredGbitPerSecond;

    public IReadOnlyList<PointResult> Points => Summary.Points;

    public Series SeriesOf(IEnumerable<ChartPoint> points, Trace trace = Trace.LineAndMarkers) =>
        new(Name, [.. points], trace) { Style = Style };
}

/// <summary>The runs of a page, one or several, with all their receivers judged at the first run's target.</summary>
internal sealed class Comparison
{
    public Comparison(IReadOnlyList<StoredRun> runs)
    {
        Runs =
        [
            .. LabelledRun.Of(runs).Select(run =>
                new ShownRun(run.Label, runs.Count > 1 ? $"{run.Label}: " : "", run.Stored, LinkRateHistory.Of(run.Stored))),
        ];
        Target = runs[0].Sweep.First.Target;
        Curves =
        [
            .. Runs.SelectMany(run => CurveSummary.Of(run.Stored.Results, Target), (run, summary) => (run, summary))
                .Select((pair, style) => new ShownCurve(pair.run, pair.summary, style)),
        ];
        Ranked = [.. Curves.Where(one => one.SnrAtTarget is not null).OrderBy(one => (one.SnrAtTarget, one.Bandwidth))];
        Front = FrontOf(Ranked);
    }

    public IReadOnlyList<ShownRun> Runs { get; }

    public Target Target { get; }

    public bool HasSweep => Runs.Any(run => run.Stored.Sweep.Axes.Count > 0);

    /// <summary>Whether its curves carry unlike amounts of data, so that the SNR at the target does not rank them.</summary>
    public bool SweepsMcs => Runs.Any(run => McsGroup.IsSwept(run.Stored.Sweep));

    /// <summary>The results against each swept key, against SNR and against bandwidth.</summary>
    public IReadOnlyList<MainFigure> ErrorFigures => field ??= Curves.Count == 0
        ? []
        : [.. SweepFigures.Of(this), .. new CurveFigures(this).Rates(), .. new CurveFigures(this).TradeOff()];

    public List<McsGroup> Groups => field ??=
        [.. Curves.GroupBy(curve => curve.Run, curve => curve.Summary).SelectMany(run => McsGroup.Of(run, run.Key.Prefix))];

    public GoodputFigures Goodput => field ??= new(this);

    public IReadOnlyList<ShownCurve> Curves { get; }

    /// <summary>The curves that cross the target, from the lowest SNR up.</summary>
    public IReadOnlyList<ShownCurve> Ranked { get; }

    /// <summary>Those of them that have several clusters and measured traffic.</summary>
    public IEnumerable<ShownCurve> Decentralized => Ranked.Where(IsDecentralized);

    /// <summary>The Pareto front: the decentralized curves that no other one beats in both SNR and bandwidth.</summary>
    public List<ShownCurve> Front { get; }

    /// <summary>The <see cref="Front"/> of some of the ranked curves.</summary>
    public static List<ShownCurve> FrontOf(IEnumerable<ShownCurve> ranked)
    {
        List<ShownCurve> front = [];
        foreach (var curve in ranked.Where(IsDecentralized).Where(one => front is [] || one.Bandwidth < front[^1].Bandwidth))
        {
            front.Add(curve);
        }

        return front;
    }

    /// <summary>For a figure that cannot hold every curve: the front first, then the others by SNR.</summary>
    public IReadOnlyList<ShownCurve> Leading(IEnumerable<ShownCurve> curves, int count) =>
        [.. Front.Concat(Ranked).Concat(Curves).Intersect(curves).Take(count).OrderBy(curve => curve.Style)];

    private static bool IsDecentralized(ShownCurve curve) => curve is { Bandwidth: > 0, Summary.IsOneCluster: false };
}
