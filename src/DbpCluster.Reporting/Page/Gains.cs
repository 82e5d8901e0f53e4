using DbpCluster.Emulation.Results;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>What receivers gain over each other, with paired intervals.</summary>
internal static class Gains
{
    private const int MostRows = 300;
    private const int MostNamed = 12;

    public static PairedGain? Of(CurveSummary curve, CurveSummary baseline) =>
        PairedGain.Of(curve.Points, baseline.Points, curve.Target);

    public static string? IntervalOf(PairedGain? gain) => gain?.Interval is var (low, high) ? Interval(low, high) : null;

    /// <summary>A sentence on the best curve and the next, if there are two that cross the target.</summary>
    public static string? Headline(IReadOnlyList<CurveSummary> ranked) =>
        ranked is [var best, var next, ..] && Of(best, next) is { } gain
            ? $"{best.Name} needs {Decibels(gain.Db)} dB less than {next.Name}" + gain.Interval switch
            {
                null => ".",
                ( > 0, _) => $", with a paired 95% interval of {IntervalOf(gain)} dB.",
                _ => $", but their paired 95% interval of {IntervalOf(gain)} dB does not tell them apart.",
            }
            : null;

    /// <summary>Each curve's gain over the baseline. A receiver that is swept is the baseline at each of its values.</summary>
    /// <exception cref="BadInputException">No receiver or curve has that name.</exception>
    public static TextTable Over(string name, Comparison page)
    {
        var named = page.Curves.FindAll(
            curve => new[] { curve.Name, curve.Prefix + curve.Receiver.Name, curve.Receiver.Name }.Contains(name));
        if (named.Count == 0 || named.Count == page.Curves.Count)
        {
            var names = page.Curves.Select(curve => named.Count == 0 ? curve.Prefix + curve.Receiver.Name : curve.Name).Distinct()
                .ToList();
            throw new BadInputException(
                $"--baseline {Wording.Excerpt(name, 200)}: "
                + (named.Count == 0 ? "no receiver with results has that name." : "there is no other one to compare with it.")
                + (page.Curves.Count > 1 ? $" Choose one of '{string.Join("', '", names.Take(MostNamed))}'." : ""));
        }

        return new TextTable("<receiver", "?<baseline", "gain\ndB", "?95% interval\npaired, dB", "?<remark")
        {
            Caption = $"The gain over {name}: how much less {page.Axis.Name} each receiver needs for {page.Target}.",
            Limit = (MostRows, RunFiles.Summary),
        }.With(
            from curve in page.Curves.Except(named)
            from baseline in BaselinesOf(curve, named)
            let gain = Of(curve, baseline)
            select new[]
            {
                curve.Name, named.Count > 1 ? baseline.Name : null, Decibels(gain?.Db), IntervalOf(gain),
                curve.WhyNoSnrAtTarget ?? (baseline.WhyNoSnrAtTarget is { } why ? $"the baseline: {why}"
                    : gain!.Interval is null ? "no interval: a point has one frame, or is from an earlier release"
                    : ""),
            });
    }

    /// <summary>Those with the same swept values, and of these the ones in its own run.</summary>
    private static IEnumerable<CurveSummary> BaselinesOf(CurveSummary curve, List<CurveSummary> named) => named.Count == 1
        ? named
        : named.Where(one => one.Curve.Id.Sweep.AgreesWith(curve.Curve.Id.Sweep))
            .GroupBy(one => one.Prefix == curve.Prefix).MaxBy(alike => alike.Key) ?? Enumerable.Empty<CurveSummary>();
}
