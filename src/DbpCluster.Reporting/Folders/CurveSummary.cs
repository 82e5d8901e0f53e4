using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;

namespace DbpCluster.Reporting.Folders;

/// <summary>A curve over all of its points.</summary>
internal sealed class CurveSummary
{
    private readonly bool _isComplete;
    private double? _shannonLimitDb;

    /// <param name="results">Its run's points.</param>
    /// <param name="curve">The curve.</param>
    /// <param name="target">What to judge it at, if not its own target.</param>
    public CurveSummary(SweepResults results, Curve curve, Target? target = null)
    {
        (Curve, Target, _isComplete) = (curve, target ?? curve.Scenario.Target, results.NextSnr(curve) is null);
        Points = [.. results.Of(curve).Where(point => point.Counts.Frames > 0).OrderBy(point => point.SnrDb)];
        SnrAtTarget = TargetCrossing.Of(Points, Target);
        Traffic = TrafficOf(curve, Points);
    }

    public Curve Curve { get; }

    /// <summary>Tells it from the curves of other runs, where several are shown together.</summary>
    public string Prefix { get; private init; } = "";

    /// <summary>The receiver's name, and the values of the swept keys.</summary>
    public string Name => Prefix + Curve.Id;

    public Target Target { get; }

    public Scenario Scenario => Curve.Scenario;

    public CurveAxis Axis => Scenario.Axis;

    public Receiver Receiver => Curve.Receiver;

    /// <summary>By rising SNR.</summary>
    public IReadOnlyList<PointResult> Points { get; }

    /// <summary>Null where the points do not enclose the target.</summary>
    public TargetCrossing? SnrAtTarget { get; }

    /// <summary>The points' links, vectors, seconds and clipped values, added up. It has no SNR and no counts.</summary>
    public PointResult Traffic { get; }

    /// <summary>The same, but where the bytes fall with the SNR, only the point that is nearest to the target.</summary>
    public PointResult MeanTraffic =>
        Receiver.Passes > 1 && SnrAtTarget is { } at ? Points.MinBy(point => Math.Abs(point.SnrDb - at.SnrDb))! : Traffic;

    /// <inheritdoc cref="PointResult.WithEveryPass"/>
    public PointResult WithEveryPass => field ??= Traffic.WithEveryPass(Scenario);

    /// <summary>Whether its beliefs were made elsewhere, so that the scenario's detector says nothing about them.</summary>
    public bool IsExternal => Traffic.Links.Count == 0;

    /// <inheritdoc cref="Emulation.Results.Budget.HidesTraffic"/>
    public bool IsOneCluster => Scenario.Budget.HidesTraffic(Traffic.Links.Count);

    public long DegradedFrames => Points.Sum(point => point.Counts.DegradedFrames);

    /// <summary>The payload at the carrier's symbol rate, over all links and both directions.</summary>
    public double? RequiredGbitPerSecond => GbitPerSecond(WithEveryPass.PayloadBytesPerVector);

    public double? BusiestLinkGbitPerSecond => GbitPerSecond(WithEveryPass.BusiestBytesPerVector);

    public BudgetCheck? Budget => field ??= BudgetCheck.Of(Scenario, Traffic, DegradedFrames);

    /// <summary>Why there is no <see cref="SnrAtTarget"/>, in a few words. Null where there is one.</summary>
    public string? WhyNoSnrAtTarget =>
        SnrAtTarget is not null ? null
        : !_isComplete ? "not known yet: some points have not been run"
        : Points.All(point => Target.RateOf(point) > Target.Rate) ? WhyNotReached
        : Points.All(point => Target.RateOf(point) <= Target.Rate) ? $"already below the target at the lowest {Axis.Name}"
        : Scenario.FindsItsSnrs ? "too few errors below the target: add frames"
        : $"too few errors below the target: add frames or closer {Axis.Name}s";

    /// <summary>While weak users explain its errors, a curve falls user by user. That looks flat, and is no floor.</summary>
    public ErrorFloor? Floor => ErrorFloor.Of([.. Points.Where(point => !IsTooWeak(point))]);

    /// <summary>Whether its last point is as bad as guessing even before decoding, at an SNR that would do.</summary>
    public bool OnlyGuesses => Points is [.., { Counts.UncodedBer: > AutoSnr.NoSignal } last] && !IsTooWeak(last);

    /// <summary>Higher SNRs are advised only where the curve shows that they help.</summary>
    private string WhyNotReached => Points[^1] switch
    {
        _ when OnlyGuesses => "not reached: it does no better than guessing",
        _ when Floor is not null => "not reached: it has an error floor",
        _ when Scenario.FindsItsSnrs => $"not reached at any {Axis.Name} tried",
        { Counts: { Ber: <= AutoSnr.NoSignal, IsOverconfident: false } } when ErrorFloor.IsStillFalling(Points) =>
            $"not reached: add higher {Axis.Name}s",
        var last when IsTooWeak(last) => "not reached: users are still below Shannon's limit",
        _ => Points.Count == 1 ? $"not reached at this {Axis.Name}" : "not reached: it may have an error floor",
    };

    /// <summary>The curves that have points, in the run's order.</summary>
    public static IEnumerable<CurveSummary> Of(SweepResults results, Target? target = null, string prefix = "") =>
        results.Sweep.Curves.Select(curve => new CurveSummary(results, curve, target) { Prefix = prefix })
            .Where(summary => summary.Points.Count > 0);

    /// <inheritdoc cref="Traffic"/>
    public static PointResult TrafficOf(Curve curve, IReadOnlyList<PointResult> points) =>
        new(curve.Receiver.Name, double.NaN)
        {
            Sweep = curve.Id.Sweep,
            ChannelSha256 = points is [var first, ..] ? first.ChannelSha256 : null,
            Vectors = points.Sum(point => point.Vectors),
            UncountedVectors = points.Sum(point => point.UncountedVectors),
            Further = FurtherPasses.Sum(points.Select(point => point.Further)),
            Seconds = points.Sum(point => point.Seconds),
            ClippedValues = points.Sum(point => point.ClippedValues),
            Rounds = points.Max(point => point.Rounds),
            Links = LinkTotals.Sum(points.Select(point => point.Links)),
        };

    public double? GbitPerSecond(double? bytesPerVector) => bytesPerVector is { } bytes ? Scenario.GbitPerSecond(bytes) : null;

    /// <summary>Whether the users that are below Shannon's limit at that SNR are enough to have made all its errors.</summary>
    private bool IsTooWeak(PointResult point)
    {
        var leastPower = Math.Pow(10, ((_shannonLimitDb ??= AutoSnr.Start(Scenario)) - point.SnrDb) / 10);
        var share = point.ChannelFile?.ShareBelowLimit ?? Scenario.UserPowers.Average(power => power < leastPower ? 1 : 0);
        return share > 0 && share >= point.Counts.Ber;
    }
}
