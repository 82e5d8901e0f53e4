using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>A run as a page shows it.</summary>
/// <param name="Label">Tells it from the page's other runs.</param>
/// <param name="Prefix">Goes before the names of its receivers. Empty on a page of one run.</param>
/// <param name="Stored">Its folder.</param>
/// <param name="Target">What its curves are judged at.</param>
internal sealed record ShownRun(string Label, string Prefix, StoredRun Stored, Target Target)
{
    public LinkRateHistory History { get; } = new(Stored);

    public List<CurveSummary> Curves { get; } = [.. CurveSummary.Of(Stored.Results, Target, Prefix)];
}

/// <summary>The runs of a page, one or several, with all their receivers judged at the first run's target.</summary>
internal sealed class Comparison
{
    public Comparison(IReadOnlyList<StoredRun> runs, string? baseline = null)
    {
        (Target, Axis) = (runs[0].Sweep.First.Target, CurveAxis.Shared(runs.Select(run => run.Sweep.First)));
        Runs = [.. LabelledRun.Of(runs).Select(
            run => new ShownRun(run.Label, runs.Count > 1 ? $"{run.Label}: " : "", run.Stored, Target))];
        Curves = [.. Runs.SelectMany(run => run.Curves)];
        Ranked = [.. Curves.Where(curve => curve.SnrAtTarget is not null)
            .OrderBy(curve => (curve.SnrAtTarget!.SnrDb, curve.RequiredGbitPerSecond))];
        SharedLevel = Curves.SelectMany(curve => curve.Points).CountBy(point => point.SnrDb)
            .Where(level => level.Value == Curves.Count).Max(level => (double?)level.Key);
        Groups = [.. McsGroup.Of(Curves.Where(curve => !curve.IsExternal))];
        BaselineGains = baseline is null ? null : Gains.Over(baseline, this);
    }

    public IReadOnlyList<ShownRun> Runs { get; }

    public Target Target { get; }

    public CurveAxis Axis { get; }

    /// <summary>The highest point on the axis that all curves have. Null if they share none.</summary>
    public double? SharedLevel { get; }

    /// <summary>The gains over the receiver or curve that was named as the baseline, if one was.</summary>
    public TextTable? BaselineGains { get; }

    public List<CurveSummary> Curves { get; }

    /// <summary>The curves that cross the target, from the lowest SNR up.</summary>
    public IReadOnlyList<CurveSummary> Ranked { get; }

    /// <summary>Of the curves that have traffic.</summary>
    public List<McsGroup> Groups { get; }

    /// <summary>Whether its curves carry unlike amounts of data, so that the SNR at the target does not rank them.</summary>
    public bool SweepsMcs => Runs.Any(run => McsGroup.IsSwept(run.Stored.Sweep));

    /// <summary>The results against each swept key, against SNR and against bandwidth.</summary>
    public IReadOnlyList<MainFigure> ErrorFigures => field ??= Curves.Count == 0
        ? []
        : [.. SweepFigures.Of(this), .. new CurveFigures(this).Rates(), .. new CurveFigures(this).TradeOff()];

    /// <summary>Empty unless the curves are a network's.</summary>
    public IReadOnlyList<MainFigure> NetworkFigures => field ??= [.. new NetworkFigures(this).All()];

    public GoodputFigures Goodput => field ??= new(this);

    private CurveStyles Styles => field ??= new(Curves.Select(KeyOf), Runs.Any(run => run.Stored.Sweep.Axes.Count > 0));

    /// <summary>Whether it has several clusters and measured traffic.</summary>
    public static bool IsDecentralized(CurveSummary curve) => curve is { RequiredGbitPerSecond: > 0, IsOneCluster: false };

    /// <summary>A sentence for the caption of these curves' rates, if any has passes on its links.</summary>
    public static string PassesNoteOn(IEnumerable<CurveSummary> curves) =>
        curves.Any(curve => curve.Receiver.SendsFeedback) ? " Rates allow for every pass." : "";

    /// <summary>The Pareto front of ranked curves: the decentralized ones that no other beats in SNR and bandwidth.</summary>
    public static List<CurveSummary> FrontOf(IEnumerable<CurveSummary> ranked) => ranked.Where(IsDecentralized).Aggregate(
        new List<CurveSummary>(),
        (front, next) => front is [] || next.RequiredGbitPerSecond < front[^1].RequiredGbitPerSecond ? [.. front, next] : front);

    /// <summary>For a figure that cannot hold every curve: it gets the front, and then the others by SNR.</summary>
    public IReadOnlyList<CurveSummary> Leading(IEnumerable<CurveSummary> curves, int count) =>
        [.. Curves.Intersect(FrontOf(Ranked).Concat(Ranked).Concat(Curves).Intersect(curves).Take(count))];

    /// <summary>A curve's look in every chart.</summary>
    public SeriesStyle StyleOf(CurveSummary curve) => Styles.Of(KeyOf(curve));

    /// <summary>A curve's point at <see cref="SharedLevel"/>, or else its highest.</summary>
    public PointResult ComparedPoint(CurveSummary curve) =>
        SharedLevel is { } level ? curve.Points.First(point => point.SnrDb == level) : curve.Points[^1];

    // Sweeping the receivers themselves makes no variants of them.
    private static CurveKey KeyOf(CurveSummary curve) =>
        new(curve.Receiver.Name, $"{curve.Prefix}{curve.Curve.Id.Sweep.Without([curve.Scenario.List.Name])}");
}
