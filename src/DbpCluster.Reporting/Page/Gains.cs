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
        var named = page.Curves.FindAll(curve => HeldWords(curve, name) is not null);
        if (named.Count == 0 || named.Count == page.Curves.Count)
        {
            var names = page.Curves.Select(curve => curve.Prefix + curve.Receiver.Name)
                .Union(page.Curves.Select(curve => curve.Name)).Except([name]);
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
            from baseline in BaselinesOf(curve, named, name)
            let gain = Of(curve, baseline)
            select new[]
            {
                curve.Name, named.Count > 1 ? baseline.Name : null, Decibels(gain?.Db), IntervalOf(gain),
                curve.WhyNoSnrAtTarget ?? (baseline.WhyNoSnrAtTarget is { } why ? $"the baseline: {why}"
                    : gain!.Interval is null ? "no interval: a point has one frame, or is from an earlier release"
                    : ""),
            });
    }

    /// <summary>
    /// The swept values that a name such as <c>mmse (format=f32)</c> holds fixed. Null if it is not this curve's.
    /// </summary>
    private static List<string>? HeldWords(CurveSummary curve, string name)
    {
        string[] receivers = [curve.Prefix + curve.Receiver.Name, curve.Receiver.Name];
        var listed = name.EndsWith(')')
            && Array.Find(receivers, one => name.StartsWith($"{one} (", StringComparison.Ordinal)) is { } own
            ? $", {name[(own.Length + 2)..^1]},"
            : "";
        var held = curve.Curve.Id.Sweep.Words.Where(word => listed.Contains($", {word},", StringComparison.Ordinal)).ToList();
        return receivers.Contains(name) || held.Sum(word => word.Length + 2) + 1 == listed.Length ? held : null;
    }

    /// <summary>Those whose other swept values are the curve's, and of these the ones in its own run.</summary>
    private static IEnumerable<CurveSummary> BaselinesOf(CurveSummary curve, List<CurveSummary> named, string name) =>
        named.Where(one => one.Curve.Id.Sweep.AgreesWith(curve.Curve.Id.Sweep, except: HeldWords(one, name)!))
            .GroupBy(one => one.Prefix == curve.Prefix).MaxBy(alike => alike.Key) ?? Enumerable.Empty<CurveSummary>();
}
