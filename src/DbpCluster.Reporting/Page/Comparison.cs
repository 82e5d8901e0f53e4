using DbpCluster.Emulation.Results;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>A run as a page shows it.</summary>
/// <param name="Label">Tells it from the page's other runs.</param>
/// <param name="Prefix">Goes before the names of its receivers. Empty on a page of one run.</param>
/// <param name="Stored">Its folder.</param>
/// <param name="History">Its log.</param>
internal sealed record ShownRun(string Label, string Prefix, StoredRun Stored, RateHistory History);

/// <summary>One receiver of one run. It has the same <paramref name="Style"/> in every chart.</summary>
internal sealed record Curve(ShownRun Run, ReceiverSummary Summary, int Style)
{
    public string Name => Run.Prefix + Summary.Receiver.Name;

    public double? SnrAtTarget => Summary.SnrAtTarget?.SnrDb;

    public double? Bandwidth => Summary.RequiredGbitPerSecond;

    public IReadOnlyList<PointResult> Points => Summary.Points;

    public Series SeriesOf(IEnumerable<ChartPoint> points, Trace trace = Trace.LineAndMarkers) =>
        new(Name, [.. points], trace) { Style = Style };
}

/// <summary>The runs of a page, one or several, with all their receivers judged at the first run's target BER.</summary>
internal sealed class Comparison
{
    public Comparison(IReadOnlyList<StoredRun> runs)
    {
        Func<StoredRun, string>[] namings = [run => run.Scenario.Name, run => new DirectoryInfo(run.Path).Name];
        var labelOf = Array.Find(namings, name => runs.DistinctBy(name).Count() == runs.Count) ?? (run => run.Path);
        Runs = [.. runs.Select(run => new ShownRun(labelOf(run), runs.Count > 1 ? $"{labelOf(run)}: " : "", run, RateHistory.Of(run)))];
        TargetBer = runs[0].Scenario.TargetBer;
        Curves =
        [
            .. Runs.SelectMany(
                    run => ReceiverSummary.Of(run.Stored.Scenario with { TargetBer = TargetBer }, run.Stored.Points),
                    (run, summary) => (run, summary))
                .Select((pair, style) => new Curve(pair.run, pair.summary, style)),
        ];
        Ranked = [.. Curves.Where(curve => curve.SnrAtTarget is not null).OrderBy(curve => curve.SnrAtTarget).ThenBy(curve => curve.Bandwidth)];
        foreach (var curve in Decentralized.Where(curve => Front.Count == 0 || curve.Bandwidth < Front[^1].Bandwidth))
        {
            Front.Add(curve);
        }
    }

    public IReadOnlyList<ShownRun> Runs { get; }

    public double TargetBer { get; }

    /// <summary>The target as sentences name it: BER 1e-3.</summary>
    public string Target => FormattableString.Invariant($"BER {TargetBer:0.##e0}");

    public IReadOnlyList<Curve> Curves { get; }

    /// <summary>The curves that cross the target, from the lowest SNR up.</summary>
    public IReadOnlyList<Curve> Ranked { get; }

    /// <summary>Those of them that have several clusters and measured traffic.</summary>
    public IEnumerable<Curve> Decentralized => Ranked.Where(curve => curve is { Bandwidth: > 0, Summary.IsOneCluster: false });

    /// <summary>The decentralized curves that no other such beats in both SNR and bandwidth.</summary>
    public List<Curve> Front { get; } = [];

    /// <summary>For a figure that cannot hold every curve: the front first, then the others by SNR.</summary>
    public IReadOnlyList<Curve> Leading(IEnumerable<Curve> curves, int count) =>
        [.. Front.Concat(Ranked).Concat(Curves).Intersect(curves).Take(count).OrderBy(curve => curve.Style)];

    /// <summary>The words that own up to <see cref="Leading"/> in a caption.</summary>
    public static string Omission(int shown, int all, string whereAllAre) =>
        shown < all ? $" Shown for {shown} of {all} receivers; {whereAllAre} has them all." : "";
}
