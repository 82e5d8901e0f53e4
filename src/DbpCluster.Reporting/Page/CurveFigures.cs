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
    private const int MostRateCurves = 30;
    private const int MostMarkers = 500;
    private const int MostLabels = 20;
    private const int MostUserMarkers = 256;
    private const int MostUserCurves = 4;

    // Fewer errors per user than this would show chance, not a difference between users.
    private const int EnoughErrorsPerUser = 20;

    /// <summary>BER and BLER against SNR.</summary>
    public IEnumerable<MainFigure> Rates() =>
        [.. Rate(page.Target with { IsOfBlocks = false }), .. Rate(page.Target with { IsOfBlocks = true })];

    /// <summary>A few receivers are named in the legend. Of many, the best trade-offs are labelled.</summary>
    public IEnumerable<MainFigure> TradeOff()
    {
        var curves = page.Curves.Intersect(page.Ranked).Where(Comparison.IsDecentralized).ToList();
        if (curves.Count == 0 || page.SweepsMcs)
        {
            yield break;
        }

        var front = Comparison.FrontOf(page.Ranked);
        ChartPoint PointOf(CurveSummary curve) => new(curve.RequiredGbitPerSecond!.Value, curve.SnrAtTarget!.SnrDb);
        ChartPoint WithBar(CurveSummary curve) => PointOf(curve).Between(curve.SnrAtTarget!.Low, curve.SnrAtTarget.High);
        var series = curves.Count <= MostCurves
            ? curves.Select(curve => new Series(curve.Name, [WithBar(curve)], Trace.Markers) { Style = page.StyleOf(curve) })
            : Series.TradeOffs(
                front.Select(curve => WithBar(curve) with { Label = front.Count <= MostLabels ? curve.Name : null }),
                curves.Except(front).Select(PointOf).Distinct().Take(MostMarkers));
        var centralized = curves.Select(curve => curve.GbitPerSecond(TrafficFormula.CentralizedAt10Bits(curve.Scenario).Total))
            .Distinct().ToList() is [{ } rate] ? [Mark.Vertical(rate, "centralized (formula)")] : Array.Empty<Mark>();
        var oneCluster = page.Ranked.Where(curve => curve.IsOneCluster).Take(1)
            .Select(curve => Mark.Horizontal(curve.SnrAtTarget!.SnrDb, "one cluster"));
        var bandwidth = new Axis("Interconnect needed", "Gbit/s") { Log = true };
        var middle = curves.Average(curve => curve.SnrAtTarget!.SnrDb);
        var snr = new Axis($"{page.Axis.Title} at {page.Target}", page.Axis.Unit) { Including = [middle - 0.25, middle + 0.25] };
        yield return new MainFigure(
            "bandwidth",
            $"{snr.Label} against bandwidth",
            new Panel(bandwidth, snr, [.. series]) { Marks = [.. centralized, .. oneCluster] },
            $"Lower left is better. The bandwidth is the measured payload of all links.{Comparison.PassesNoteOn(curves)} "
            + ChartPoint.BarsNote
            + (centralized is [] ? "" : " A centralized base station sends the samples and the pilots, or H, "
            + "at 10 bits per real number."));
    }

    public IEnumerable<Html> Users()
    {
        var erring = page.Curves.Where(curve => curve.Points.Any(point => point.Counts.BitErrors > 0)).ToList();
        if (erring.Count == 0)
        {
            yield break;
        }

        var users = erring.Max(curve => curve.Scenario.Users);
        var shown = page.Leading(erring, Math.Clamp(MostUserMarkers / users, 1, MostUserCurves));
        yield return PageFigure.Of(
            "BER per user",
            new Panel(new Axis("User") { WholeNumbers = true, Including = [0, users - 1] }, ErrorRateChart.BerAxis,
                [.. shown.Select(UserSeries)]),
            $"At the highest {page.Axis.Name} that has {EnoughErrorsPerUser} errors per user, or else at the one with the most. "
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
        static ChartPoint PointOf(PointResult point) =>
            new(point.SnrDb, point.LatencyP50Ms ?? double.NaN, High: point.LatencyP99Ms);
        var series =
            shown.Select(curve => new Series(curve.Name, [.. curve.Points.Select(PointOf)]) { Style = page.StyleOf(curve) });
        yield return PageFigure.Of(
            "Latency of a frame",
            new Panel(
                new Axis(page.Axis.Title, page.Axis.Unit), new Axis("Emulator's latency", "ms") { Log = true }, [.. series]),
            "The time from requesting a frame to the end of its fusion: the median, with a bar to the 99th percentile."
            + Display.Omission(shown.Count, timed.Count, "curve", RunFiles.Results));
    }

    /// <summary>Many curves are spread over several charts with the same axes.</summary>
    private IEnumerable<MainFigure> Rate(Target kind)
    {
        var shown = page.Leading(page.Curves, MostRateCurves);
        var points = shown.SelectMany(curve => curve.Points).ToList();
        var charts = (int)Math.Ceiling((double)shown.Count / MostCurves);
        Series SeriesOf(CurveSummary curve) =>
            ErrorRateChart.SeriesOf(curve.Name, curve.Points, kind) with { Style = page.StyleOf(curve) };
        return shown.Chunk((int)Math.Ceiling((double)shown.Count / charts)).Select((curves, index) => new MainFigure(
            kind.Name.ToLowerInvariant() + (index > 0 ? $"-{index + 1}" : ""),
            $"{kind.Name} against {page.Axis.Name}" + (charts > 1 ? $" ({index + 1} of {charts})" : ""),
            ErrorRateChart.PanelOf(points, page.Axis, kind, curves.Select(SeriesOf)) with
            {
                Marks = kind == page.Target ? [Mark.Horizontal(kind.Rate, "target")] : [],
            },
            index > 0 ? ""
                : $"Bars are 95% intervals. A point without errors is not drawn, but {RunFiles.Results} gives its upper bound."
                    + Display.Omission(shown.Count, page.Curves.Count, "curve", RunFiles.Results)));
    }

    private Series UserSeries(CurveSummary curve)
    {
        var point =
            curve.Points.LastOrDefault(point => point.Counts.BitErrors >= EnoughErrorsPerUser * point.Counts.UserBitErrors.Count)
            ?? curve.Points.MaxBy(point => point.Counts.BitErrors)!;
        var errors = point.Counts.UserBitErrors;
        var rates = errors.Select((count, user) => new ChartPoint(user, (double)count * errors.Count / point.Counts.Bits));
        return new($"{curve.Name} at {Display.Level(point)}", [.. rates], Trace.Markers) { Style = page.StyleOf(curve) };
    }
}
