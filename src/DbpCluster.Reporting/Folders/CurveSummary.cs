using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Tables;

namespace DbpCluster.Reporting.Folders;

/// <summary>A curve over all of its points.</summary>
internal sealed class CurveSummary
{
    private readonly bool _isWhole;

    /// <param name="ledger">Its run's points.</param>
    /// <param name="curve">The curve.</param>
    /// <param name="target">What to judge it at, if not its own target.</param>
    public CurveSummary(Ledger ledger, Curve curve, Target? target = null)
    {
        (Curve, Target, _isWhole) = (curve, target ?? curve.Scenario.Target, ledger.NextSnr(curve) is null);
        Points = [.. ledger.Of(curve).Where(point => point.Counts.Frames > 0).OrderBy(point => point.SnrDb)];
        SnrAtTarget = TargetCrossing.Of(Points, Target);
        Traffic = new PointResult(curve.Receiver.Name, double.NaN)
        {
            Sweep = curve.Id.Sweep,
            ChannelSha256 = Points is [var first, ..] ? first.ChannelSha256 : null,
            Vectors = Points.Sum(point => point.Vectors),
            Seconds = Points.Sum(point => point.Seconds),
            ClippedValues = Points.Sum(point => point.ClippedValues),
            Rounds = Points.Max(point => point.Rounds),
            Links = [.. Points.SelectMany(point => point.Links.Index()).GroupBy(link => link.Index, link => link.Item).Select(Sum)],
        };
    }

    public Curve Curve { get; }

    /// <summary>The receiver's name, and the values of the swept keys.</summary>
    public string Name => Curve.Id.ToString();

    public Target Target { get; }

    public Scenario Scenario => Curve.Scenario;

    public Receiver Receiver => Curve.Receiver;

    /// <summary>By rising SNR.</summary>
    public IReadOnlyList<PointResult> Points { get; }

    /// <summary>Null where the points do not enclose the target.</summary>
    public TargetCrossing? SnrAtTarget { get; }

    /// <summary>The points' links, vectors, seconds and clipped values, added up. It has no SNR and no counts.</summary>
    public PointResult Traffic { get; }

    /// <summary>Whether its beliefs were made elsewhere, so that the scenario's detector says nothing about them.</summary>
    public bool IsExternal => Traffic.Links.Count == 0;

    /// <summary>
    /// Whether it has the whole array in one cluster, so that its link is no measure of what decentralizing saves.
    /// </summary>
    public bool IsOneCluster => Traffic.Links.Count == 1;

    public long DegradedFrames => Points.Sum(point => point.Counts.DegradedFrames);

    /// <summary>The payload at the carrier's symbol rate, over all links and both directions.</summary>
    public double? RequiredGbitPerSecond => GbitPerSecond(Traffic.PayloadBytesPerVector);

    public double? BusiestLinkGbitPerSecond => GbitPerSecond(Traffic.BusiestBytesPerVector);

    public BudgetCheck? Budget => field ??= BudgetCheck.Of(Scenario, Traffic, DegradedFrames);

    /// <summary>Why there is no <see cref="SnrAtTarget"/>, in a few words. Null where there is one.</summary>
    public string? WhyNoSnrAtTarget =>
        SnrAtTarget is not null ? null
        : !_isWhole ? "not known yet: some points have not been run"
        : Points.All(point => Target.RateOf(point) > Target.Rate)
            ? ErrorFloor.Of(Points) is not null ? "not reached: it has an error floor"
            : Scenario.FindsItsSnrs ? "not reached at any SNR tried"
            : "not reached: add higher SNRs"
        : Points.All(point => Target.RateOf(point) <= Target.Rate) ? "passed at every point: add lower SNRs"
        : Scenario.FindsItsSnrs ? "too few errors beyond it: add frames"
        : "too few errors beyond it: add frames or closer SNRs";

    /// <summary>The curves that have points, in the run's order.</summary>
    public static IEnumerable<CurveSummary> Of(Ledger ledger, Target? target = null) =>
        ledger.Sweep.Curves.Select(curve => new CurveSummary(ledger, curve, target)).Where(summary => summary.Points.Count > 0);

    public double? GbitPerSecond(double? bytesPerVector) => bytesPerVector is { } bytes ? Scenario.GbitPerSecond(bytes) : null;

    // Wire bytes stay unknown if any point lacks them.
    private static LinkTotals Sum(IEnumerable<LinkTotals> link) => link.Aggregate((a, b) =>
        new LinkTotals(a.UpPayload + b.UpPayload, a.DownPayload + b.DownPayload, a.UpWire + b.UpWire, a.DownWire + b.DownWire));
}
