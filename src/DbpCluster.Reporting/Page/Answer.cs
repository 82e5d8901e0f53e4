using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>The small table that a page opens with: how good each receiver is, and what interconnect it needs.</summary>
internal static class Answer
{
    public const int MostRows = 8;

    private static readonly string[] CostHeadings = ["?interconnect\nGbit/s", "?ratio\nto centralized", "?in budget", "?<remark"];

    public static Html Of(Comparison page)
    {
        if (page.Curves.Count == 0)
        {
            return Html.Paragraph("No frame has been counted, so there is no result to show.");
        }

        var table = page is { SweepsMcs: true, Goodput.Compared.Count: > 0 } ? ByGoodput(page.Goodput)
            : page.Axis == CurveAxis.Power && page.Ranked.Count < page.Curves.Count ? ByEfficiency(page)
            : BySnr(page, MostRows);
        return Html.Of($"""{Html.Table(table)}<p class="caption">{string.Join(' ', Notes(page))}</p>""");
    }

    /// <summary>Best first, and those within the budget before the others. Of too many, the best trade-offs are kept.</summary>
    public static TextTable BySnr(Comparison page, int mostRows)
    {
        var ranked = WithinBudget(page.Ranked, curve => curve);
        var (best, front) = (ranked.FirstOrDefault(), Comparison.FrontOf(ranked));
        var all = ranked.Union(page.Ranked).Union(page.Curves.OrderBy(curve => LowestBer(curve).Counts.Ber)).ToList();
        var leading = ranked.Take(1).Concat(front.TakeLast(1)).Concat(front).Union(all).Take(mostRows);
        return new TextTable(
            ["<receiver", $"?{Heading(page.Axis)}", $"?95% interval\n{page.Axis.Unit}", "?gap to best\ndB",
             "?95% interval\npaired, dB", "?lowest BER", .. CostHeadings])
        {
            Caption =
                $"The {page.Axis.Name} that each receiver needs for {page.Target}, best first. {Gains.Headline(ranked)}".TrimEnd()
                + Omission(mostRows, all.Count, "curve", RunFiles.Summary),
        }.With(
            from curve in all.Intersect(leading)
            let at = curve.SnrAtTarget
            let isLeanest = front is [_, .., var leanest] && curve == leanest
            select (string?[])
            [
                curve.Name, Decibels(at?.SnrDb), at is null ? null : Interval(at.Low, at.High),
                curve == best ? "" : Decibels(at?.SnrDb - best?.SnrAtTarget?.SnrDb),
                curve == best || best is null ? "" : Gains.IntervalOf(Gains.Of(best, curve)),
                best is null ? Describe(LowestBer(curve)) : null,
                .. Cost(curve, isLeanest ? "least interconnect" : curve.WhyNoSnrAtTarget),
            ]);
    }

    /// <summary>For a network whose curves do not all cross the target.</summary>
    private static TextTable ByEfficiency(Comparison page) =>
        new TextTable(["<receiver", Heading(page.Axis), "?mean\nbit/s/Hz", "?5% user\nbit/s/Hz", "uncoded\nBER", .. CostHeadings])
        {
            Caption = "Each receiver's spectral efficiency per user, with the fewest errors first, "
                + (page.SharedLevel is null ? "at its own highest power." : "at the highest power that all have."),
            Limit = (MostRows, RunFiles.Results),
        }.With(
            from curve in page.Curves
            let point = page.ComparedPoint(curve)
            let efficiency = SpectralEfficiency.Of(point.Counts)
            orderby point.Counts.UncodedBer, curve.RequiredGbitPerSecond
            select (string?[])
            [
                curve.Name, Snr(point.SnrDb), Amount(efficiency?.Mean), Amount(efficiency?.P5), Rate(point.Counts.UncodedBer),
                .. Cost(curve, null),
            ]);

    private static TextTable ByGoodput(GoodputFigures goodput) =>
        new TextTable(["<receiver", "goodput\nMbit/s", "best MCS", "?each user's own MCS\nMbit/s", .. CostHeadings])
        {
            Caption = $"Each receiver's goodput with its best MCS, chosen afterwards, best first. {goodput.Where}",
            Limit = (MostRows, RunFiles.Results),
        }.With(
            from best in WithinBudget(goodput.Compared, best => best.Curve).Union(goodput.Compared)
            select (string?[])
            [
                $"{best.Id}", Amount(best.Goodput.MbitPerSecond), best.Common.Mcs, Amount(best.PerUserGoodput),
                .. Cost(best.Curve, null),
            ]);

    /// <summary>Those that fit their budget or have none. If there are no such, all of them.</summary>
    /// <remarks>One cluster is never taken to fit, because the traffic that feeds it is not counted.</remarks>
    private static List<T> WithinBudget<T>(IEnumerable<T> all, Func<T, CurveSummary> curveOf) =>
        all.Where(one => curveOf(one) is { Budget: null or { Fits: null } } or { Budget.Fits: true, IsOneCluster: false })
            .ToList() is [_, ..] fitting ? fitting : [.. all];

    /// <summary>The cells under <see cref="CostHeadings"/>.</summary>
    private static string?[] Cost(CurveSummary curve, string? remark)
    {
        var centralized = curve.Scenario.GbitPerSecond(TrafficFormula.CentralizedAt10Bits(curve.Scenario).Total);
        var rate = curve.IsOneCluster ? null : curve.RequiredGbitPerSecond;
        string?[] remarks =
        [
            remark, curve.IsOneCluster ? "centralized" : null, curve.IsExternal ? "detected elsewhere: no traffic" : null,
            curve.DegradedFrames > 0 ? "clusters were missing: the whole array needs more" : null,
        ];
        return
        [
            Amount(rate), curve.DegradedFrames > 0 ? null : Amount(rate / centralized),
            curve.IsOneCluster ? null : curve.Budget?.Verdict, string.Join("; ", remarks.OfType<string>()),
        ];
    }

    private static IEnumerable<string> Notes(Comparison page)
    {
        if (page.Curves.Any(Comparison.IsDecentralized))
        {
            yield return "The interconnect is the measured payload of all links. The ratio compares it with a centralized base "
                + "station, whose links carry the samples and the pilots, or H, at 10 bits per real number."
                + Comparison.PassesNoteOn(page.Curves);
        }

        if (page.Curves.FirstOrDefault(curve => curve.IsOneCluster) is { } centralized)
        {
            yield return $"{centralized.Name} {ResultWarnings.OneCluster}";
        }

        var points = page.Curves.SelectMany(curve => curve.Points).ToList();
        if (points.TrueForAll(point => point.Counts.BitErrors == 0))
        {
            yield return $"There was no error in {Count(points.Sum(point => point.Counts.Bits), "bit")}. With 95% confidence, "
                + $"each point's BER is below {Rate(points.Max(point => point.Interval.High))}. "
                + $"Add lower {page.Axis.Name}s to see a curve.";
        }
    }

    private static PointResult LowestBer(CurveSummary curve) => curve.Points.MinBy(point => point.Counts.Ber)!;

    private static string Describe(PointResult point) => $"{Rate(point.Counts.Ber)} at {Level(point)}";
}
