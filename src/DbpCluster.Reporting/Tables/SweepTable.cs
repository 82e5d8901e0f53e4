using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Tables;

/// <summary>A sweep's results as plain text, for standard output: a row for each curve.</summary>
internal static class SweepTable
{
    private const int MostRows = 100;

    public static string Heading(Sweep sweep) =>
        $"{sweep.First.Name}: {Count(sweep.Curves.Count, "curve")} over {string.Join(", ", sweep.Axes.Select(axis => axis.Name))}"
        + (sweep.Skipped.Count > 0 ? $", and {Count(sweep.Skipped.Count, "combination")} skipped" : "");

    public static string Text(Sweep sweep, IReadOnlyList<CurveSummary> curves)
    {
        // A curve of one point cannot cross a target, so its error rates are shown instead.
        var areSingle = curves.All(curve => curve.Points.Count == 1);
        var table = new TextTable(
        [
            "<receiver", .. sweep.Axes.Select(axis => Coordinates.ShortName(axis.Name)), "payload\nB/vector", "needs\nGbit/s",
            "SNR\ndB",
            .. (string[])(areSingle ? ["BER", "BLER"] : ["<95% interval\ndB"]),
        ]);
        foreach (var curve in curves.Take(MostRows))
        {
            var (point, at) = (curve.Points[0], curve.SnrAtTarget);
            table.Add(
            [
                curve.Receiver.Name, .. sweep.Axes.Select(axis => curve.Curve.Id.Sweep.Find(axis.Name)),
                Amount(curve.Traffic.PayloadBytesPerVector), Amount(curve.RequiredGbitPerSecond),
                .. areSingle
                    ? new string?[] { Snr(point.SnrDb), Rate(point.Counts.Ber), Rate(point.Counts.Bler) }
                    : [Decibels(at?.SnrDb),
                        curve.WhyNoSnrAtTarget ?? $"{Decibels(at?.Low) ?? "?"} to {Decibels(at?.High) ?? "?"}"],
            ]);
        }

        var target = curves.All(curve => curve.Target == curves[0].Target) ? $"{curves[0].Target}" : "each curve's target";
        return $"The measured payload of all links, and {(areSingle ? "the error rates" : $"the SNR at {target}, interpolated")}\n{table}"
            + (curves.Count > MostRows ? $"and {Count(curves.Count - MostRows)} more, in {RunFiles.Summary}\n" : "")
            + $"{RunFiles.Results} has every point, and dbp plot draws any column against another.\n";
    }
}
