using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Plots;

namespace DbpCluster.Reporting.Page;

/// <summary>The charts that set receivers side by side.</summary>
internal sealed class CurveFigures(Comparison page)
{
    private const int MostCurves = 10;
    private const int MostSweptCurves = 30;
    private const int MostMarkers = 500;
    private const int MostLabels = 20;
    private const int MostUserMarkers = 256;
    private const int MostUserCurves = 4;

    // Fewer errors per user than this would show chance, not a difference between users.
    private const int EnoughErrorsPerUser = 20;

    /// <summary>BER and BLER against SNR.</summary>
    public IEnumerable<MainFigure> Rates() =>
        [.. Rate(page.Target with { IsOfBlocks = false }), .. Rate(page.Target with { IsOfBlocks = true })];

    public IEnumerable<MainFigure> TradeOff()
    {
        if (page.Front.Count == 0 || page.SweepsMcs)
        {
            yield break;
        }

        var curves = page.Decentralized.OrderBy(curve => curve.Style).ToList();
        var bound = page.Ranked.FirstOrDefault(curve => curve.Summary.IsOneCluster);
        ChartPoint PointOf(ShownCurve curve) => new(curve.Bandwidth!.Value, curve.SnrAtTarget!.Value);
        ChartPoint WithInterval(ShownCurve curve) =>
            PointOf(curve).Between(curve.Summary.SnrAtTarget!.Low, curve.Summary.SnrAtTarget.High);
        List<Series> series = curves.Count <= MostCurves
            ? [.. curves.Select(curve => curve.SeriesOf([WithInterval(curve)], Trace.Markers))]
            :
            [
                new("other receivers", [.. curves.Except(page.Front).Select(PointOf).Distinct().Take(MostMarkers)],
                    Trace.Markers)
                { Style = 6 },
                new("best trade-offs", [.. page.Front.Select(curve =>
                    WithInterval(curve) with { Label = page.Front.Count <= MostLabels ? curve.Name : null })]) { Style = 0 },
            ];
        var centralized = curves.Select(curve => curve.Summary.Scenario)
            .Select(scenario => scenario.GbitPerSecond(TrafficFormula.CentralizedAt10Bits(scenario).Total)).Distinct().ToList();
        var middle = curves.Average(curve => curve.SnrAtTarget!.Value);
        yield return new MainFigure(
            "bandwidth",
            $"SNR at {page.Target} against bandwidth",
            new Panel(
                new Axis("Interconnect needed", "Gbit/s") { Log = true },
                new Axis($"SNR at {page.Target}", "dB") { Including = [middle - 0.25, middle + 0.25] },
                series)
            {
                Marks =
                [
                    .. centralized.Where(_ => centralized.Count == 1)
                        .Select(rate => Mark.Vertical(rate, "centralized (formula)")),
                    .. bound?.SnrAtTarget is { } snr ? [Mark.Horizontal(snr, "one cluster")] : Array.Empty<Mark>(),
                ],
            },
            "Lower left is better. The bandwidth is the measured payload of all links at the carrier's symbol rate."
            + (centralized.Count == 1
                ? " The vertical line is a centralized base station that sends the samples and H at 10 bits per real number."
                : "")
            + (bound is null
                ? ""
                : $" The horizontal line is the SNR of '{bound.Name}', which has one cluster and so saves no traffic.")
            + (series.Exists(one => one.Points.Any(point => point.IsUnbounded))
                ? $" Bars are 95% intervals. {ChartPoint.UnboundedNote}"
                : ""));
    }

    public IEnumerable<Html> Users()
    {
        var erring = page.Curves.Where(curve => curve.Points.Any(point => point.Counts.BitErrors > 0)).ToList();
        if (erring.Count == 0)
        {
            yield break;
        }

        var users = erring.Max(curve => curve.Summary.Scenario.Users);
        var shown = page.Leading(erring, Math.Clamp(MostUserMarkers / users, 1, MostUserCurves));
        yield return PageFigure.Of(
            "BER per user",
            new Panel(new Axis("User") { WholeNumbers = true, Including = [0, users - 1] }, ErrorRateChart.BerAxis,
                [.. shown.Select(UserSeries)]),
            $"At the highest SNR that has {EnoughErrorsPerUser} errors per user, or else at the SNR with the most errors. "
            + "A user without errors is not drawn."
            + Display.Omission(shown.Count, erring.Count, "curve", RunFiles.Users));
    }

    public IEnumerable<Html> Latency()
    {
        var timed = page.Curves.Where(curve => curve.Points.Any(point => point.LatencyP50Ms is not null)).ToList();
        if (timed.Count == 0)
        {
            yield break;
        }

        var shown = page.Leading(timed, MostCurves);
        var series = shown.Select(curve => curve.SeriesOf(
            curve.Points.Select(
                point => new ChartPoint(point.SnrDb, point.LatencyP50Ms ?? double.NaN, High: point.LatencyP99Ms))));
        yield return PageFigure.Of(
            "Latency of a frame",
            new Panel(new Axis("SNR", "dB"), new Axis("Emulator's latency", "ms") { Log = true }, [.. series]),
            "The time from requesting a frame to the end of its fusion: the median, with a bar to the 99th percentile."
            + Display.Omission(shown.Count, timed.Count, "curve", RunFiles.Results));
    }

    /// <summary>Many curves are spread over several charts with the same axes.</summary>
    private IEnumerable<MainFigure> Rate(Target kind)
    {
        var shown = page.HasSweep ? page.Leading(page.Curves, MostSweptCurves) : page.Curves;
        var all = ErrorRateChart.PanelOf(shown.SelectMany(curve => curve.Points), kind, marksTarget: kind == page.Target);
        var rates = shown.SelectMany(curve => curve.Points).Select(kind.RateOf).ToList();
        var charts = (int)Math.Ceiling((double)shown.Count / MostCurves);
        return shown.Chunk((int)Math.Ceiling((double)shown.Count / charts)).Select((curves, index) => new MainFigure(
            kind.Name.ToLowerInvariant() + (index > 0 ? $"-{index + 1}" : ""),
            $"{kind.Name} against SNR" + (charts > 1 ? $" ({index + 1} of {charts})" : ""),
            all with
            {
                Y = all.Y with { Including = rates },
                Series =
                    [.. curves.Select(
                        curve => ErrorRateChart.SeriesOf(curve.Name, curve.Points, kind) with { Style = curve.Style })],
            },
            index > 0 ? "" : "Bars are 95% intervals."
                + (rates.Contains(0) ? $" A point without errors is not drawn. {RunFiles.Results} gives its upper bound." : "")
                + Display.Omission(shown.Count, page.Curves.Count, "curve", RunFiles.Results)));
    }

    private static Series UserSeries(ShownCurve curve)
    {
        var point =
            curve.Points.LastOrDefault(point => point.Counts.BitErrors >= EnoughErrorsPerUser * point.Counts.UserBitErrors.Count)
            ?? curve.Points.MaxBy(point => point.Counts.BitErrors)!;
        var errors = point.Counts.UserBitErrors;
        var rates = errors.Select((count, user) => new ChartPoint(user, (double)count * errors.Count / point.Counts.Bits));
        return curve.SeriesOf(rates, Trace.Markers) with { Name = $"{curve.Name} at {Display.Snr(point.SnrDb)} dB" };
    }
}
