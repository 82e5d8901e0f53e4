using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Tables;

/// <summary>Tables with a row for each curve, or for each group of curves that differ only in the MCS.</summary>
internal static class CurveTables
{
    /// <summary>The interval of the SNR at the target, or the reason why there is no such SNR.</summary>
    public static string IntervalOrReason(CurveSummary curve) =>
        curve.WhyNoSnrAtTarget ?? Interval(curve.SnrAtTarget!.Low, curve.SnrAtTarget.High);

    public static TextTable OfSweep(Sweep sweep, IReadOnlyList<CurveSummary> curves, int mostRows)
    {
        // A curve of one point cannot cross a target, so its error rates are shown instead.
        var areSingle = curves.All(curve => curve.Points.Count == 1);
        var target = curves.All(curve => curve.Target == curves[0].Target) ? $"{curves[0].Target}" : "each curve's target";
        return new TextTable(
        [
            "<receiver", .. sweep.Axes.Select(axis => Coordinates.ShortName(axis.Name)), "payload\nB/vector", "needs\nGbit/s",
            "SNR\ndB", .. (string[])(areSingle ? ["BER", "BLER"] : ["<95% interval\ndB"]),
        ])
        {
            Caption = $"The measured payload of all links, and {(areSingle ? "the error rates" : $"the SNR at {target}")}."
                + Omission(mostRows, curves.Count, "curve", RunFiles.Summary),
        }.With(curves.Take(mostRows).Select(curve => (string?[])
        [
            curve.Receiver.Name, .. sweep.Axes.Select(axis => curve.Curve.Id.Sweep.Find(axis.Name)),
            Amount(curve.Traffic.PayloadBytesPerVector), Amount(curve.RequiredGbitPerSecond),
            .. areSingle && curve.Points[0] is var point
                ? new string?[] { Snr(point.SnrDb), Rate(point.Counts.Ber), Rate(point.Counts.Bler) }
                : [Decibels(curve.SnrAtTarget?.SnrDb), IntervalOrReason(curve)],
        ]));
    }

    public static TextTable Traffic(IReadOnlyList<McsGroup> groups, int mostRows) => new TextTable(
        "<receiver", "payload\nB/vector", "?wire\nB/vector", "all links\nGbit/s", "busiest link\nGbit/s")
    {
        Caption = "The measured bytes of all links, and the rate that the payload needs."
            + Omission(mostRows, groups.Count, "row", RunFiles.Summary),
    }.With(groups.Take(mostRows).Select(group => new[]
    {
        group.Name, Amount(group.First.Traffic.PayloadBytesPerVector), Amount(group.First.Traffic.WireBytesPerVector),
        Amount(group.First.RequiredGbitPerSecond), Amount(group.First.BusiestLinkGbitPerSecond),
    }));

    public static TextTable Speed(IReadOnlyList<McsGroup> groups, int mostRows) => new TextTable(
        "<receiver", "speed\nvectors/s", "time\ns", "latency p50\nms", "p99\nms")
    {
        Caption = "The emulator's own speed, not a base station's. Latency is at the slowest point."
            + Omission(mostRows, groups.Count, "row", RunFiles.Results),
    }.With(
        from alike in groups.Take(mostRows)
        let points = alike.Curves.SelectMany(curve => curve.Points).ToList()
        let seconds = points.Sum(point => point.Seconds)
        select new[]
        {
            alike.Name, seconds > 0 ? Amount(points.Sum(point => point.Vectors + point.UncountedVectors) / seconds) : null,
            Amount(seconds),
            Amount(points.Max(point => point.LatencyP50Ms)), Amount(points.Max(point => point.LatencyP99Ms)),
        });
}
