using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Tables;

/// <summary>Tables with a row for each point, each curve, or each group of curves that differ only in the MCS.</summary>
internal static class CurveTables
{
    public const string PassesNote = "With passes, bytes are means near the target, and rates allow for every pass.";

    private const int MostRows = 300;
    private const int MostPoints = 2000;

    /// <summary>The error rates. Only a page has room for the further columns of a wide table.</summary>
    public static TextTable Points(IEnumerable<CurveSummary> curves, CurveAxis axis, bool isWide) => new TextTable(
        "<receiver", Heading(axis), "frames", "bit\nerrors", "BER", "<95% interval", "BLER", "?mean\npasses", "?goodput\nMbit/s",
        "?uncoded\nBER", "?calibration", "<stop")
    {
        Caption = isWide ? "Calibration is the mean of |z − x|²/γ. It is 1 when the detector's variances are right." : null,
        Limit = (MostPoints, RunFiles.Results),
    }.With(
        from curve in curves
        from point in curve.Points
        let counts = point.Counts
        let interval = point.Interval
        select new[]
        {
            ReferenceEquals(point, curve.Points[0]) ? curve.Name : "", Snr(point.SnrDb), Count(counts.Frames),
            Count(counts.BitErrors), Rate(counts.Ber), $"{Rate(interval.Low)} to {Rate(interval.High)}", Rate(counts.Bler),
            curve.Receiver.Passes > 1 ? Amount(point.MeanPasses) : null,
            isWide && BestMcs.Matters(curve.Scenario) ? Amount(Goodput.Of(curve.Scenario, counts).MbitPerSecond) : null,
            isWide ? Rate(counts.UncodedBer) : null, isWide ? Amount(counts.Calibration) : null, FolderJson.NameOf(point.Stop),
        });

    public static TextTable Targets(IReadOnlyList<CurveSummary> curves) =>
        new TextTable("<receiver", Heading(curves[0].Axis), $"<95% interval\n{curves[0].Axis.Unit}")
        {
            Caption = $"{curves[0].Axis.Title} at {curves[0].Target}, interpolated",
        }.With(curves.Select(curve => new[] { curve.Name, Decibels(curve.SnrAtTarget?.SnrDb), IntervalOrReason(curve) }));

    public static TextTable OfSweep(Sweep sweep, IReadOnlyList<CurveSummary> curves)
    {
        // A curve of one point cannot cross a target, so its error rates are shown instead.
        var areSingle = curves.All(curve => curve.Points.Count == 1);
        var target = curves.All(curve => curve.Target == curves[0].Target) ? $"{curves[0].Target}" : "each curve's target";
        return new TextTable(
        [
            "<receiver", .. sweep.Axes.Select(axis => Coordinates.ShortName(axis.Name)), "payload\nB/vector", "needs\nGbit/s",
            Heading(sweep.Axis), .. (string[])(areSingle ? ["BER", "BLER"] : [$"<95% interval\n{sweep.Axis.Unit}"]),
        ])
        {
            Caption = "The measured payload of all links, "
                + $"and {(areSingle ? "the error rates" : $"the {sweep.Axis.Name} at {target}")}.{NoteOn(curves)}",
            Limit = (MostRows, RunFiles.Summary),
        }.With(curves.Select(curve => (string?[])
        [
            curve.Receiver.Name, .. sweep.Axes.Select(axis => curve.Curve.Id.Sweep.Find(axis.Name)),
            Amount(curve.MeanTraffic.PayloadBytesPerVector), Amount(curve.RequiredGbitPerSecond),
            .. areSingle && curve.Points[0] is var point
                ? new string?[] { Snr(point.SnrDb), Rate(point.Counts.Ber), Rate(point.Counts.Bler) }
                : [Decibels(curve.SnrAtTarget?.SnrDb), IntervalOrReason(curve)],
        ]));
    }

    /// <summary>A network's points. Null for other channels.</summary>
    public static TextTable? Efficiency(IReadOnlyList<CurveSummary> curves)
    {
        var table = new TextTable(
            "<receiver", Heading(CurveAxis.Power), "drops", "?mean\nbit/s/Hz", "?standard\nerror", "?5% user\nbit/s/Hz",
            "bits per\nsymbol", "?payload\nB/vector")
        {
            Caption = "Rates per user: a linear receiver's spectral efficiency, and the bits per symbol that the LLRs support.",
            Limit = (MostRows, RunFiles.Results),
        };
        return !curves[0].Scenario.IsNetwork ? null : table.With(
            from curve in curves
            from point in curve.Points
            let efficiency = SpectralEfficiency.Of(point.Counts)
            select new[]
            {
                ReferenceEquals(point, curve.Points[0]) ? curve.Name : "", Snr(point.SnrDb), Count(point.Counts.Frames),
                Amount(efficiency?.Mean), efficiency is { MeanError: >= 0 and var error } ? $"{error:F2}" : null,
                Amount(efficiency?.P5), Amount(point.Counts.BitsPerVector / curve.Scenario.Users),
                Amount(point.PayloadBytesPerVector),
            });
    }

    public static TextTable Traffic(IReadOnlyList<McsGroup> groups) => new TextTable(
        "<receiver", "payload\nB/vector", "?wire\nB/vector", "all links\nGbit/s", "busiest link\nGbit/s")
    {
        Caption = "The measured bytes of all links, and the rate that the payload needs."
            + NoteOn(groups.Select(group => group.First)),
        Limit = (MostRows, RunFiles.Summary),
    }.With(groups.Select(group => new[]
    {
        group.Name, Amount(group.First.MeanTraffic.PayloadBytesPerVector), Amount(group.First.MeanTraffic.WireBytesPerVector),
        Amount(group.First.RequiredGbitPerSecond), Amount(group.First.BusiestLinkGbitPerSecond),
    }));

    public static TextTable Speed(IReadOnlyList<McsGroup> groups) => new TextTable(
        "<receiver", "speed\nvectors/s", "time\ns", "latency p50\nms", "p99\nms")
    {
        Caption = "The emulator's own speed, not a base station's. Latency is at the slowest point.",
        Limit = (MostRows, RunFiles.Results),
    }.With(
        from alike in groups
        let points = alike.Curves.SelectMany(curve => curve.Points).ToList()
        let seconds = points.Sum(point => point.Seconds)
        select new[]
        {
            alike.Name, seconds > 0 ? Amount(points.Sum(point => point.Vectors + point.UncountedVectors) / seconds) : null,
            Amount(seconds),
            Amount(points.Max(point => point.LatencyP50Ms)), Amount(points.Max(point => point.LatencyP99Ms)),
        });

    private static string NoteOn(IEnumerable<CurveSummary> curves) =>
        curves.Any(curve => curve.Receiver.SendsFeedback) ? $" {PassesNote}" : "";

    private static string IntervalOrReason(CurveSummary curve) =>
        curve.WhyNoSnrAtTarget ?? Interval(curve.SnrAtTarget!.Low, curve.SnrAtTarget.High);
}
