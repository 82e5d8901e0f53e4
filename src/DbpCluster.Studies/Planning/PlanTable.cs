using DbpCluster.Emulation.Values;
using DbpCluster.Reporting.Formatting;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Studies.Planning;

/// <summary>A plan as plain text, for standard output.</summary>
internal static class PlanTable
{
    private const int MostFloors = 8;

    public static string Text(PlanReport plan)
    {
        var measured = plan.Candidates.Count(row => row.Outcome is not (Outcome.Pruned or Outcome.Failed));
        object?[] sections =
        [
            TextTable.Paragraph(
                $"{plan.Scenario}: {measured} of {Count(plan.Candidates.Count, Noun(plan))} measured, "
                + $"at {Count(plan.Frames, "frame")} per point. The others cannot be among the best trade-offs"
                + (plan.Candidates.Any(row => row.Outcome == Outcome.Failed) ? ", or made a plug-in fail." : ".")),
            plan.Front.Count > 0 ? Front(plan) : null,
            Floors(plan) is { IsEmpty: false } floors ? floors : null,
            TextTable.Paragraph(Advice(plan)),
        ];
        return string.Join('\n', sections.OfType<object>());
    }

    private static bool IsDownlink(PlanReport plan) => plan.Direction == "downlink";

    private static string Noun(PlanReport plan) => IsDownlink(plan) ? "precoder" : "receiver";

    private static string AtFusion(PlanReport plan) => IsDownlink(plan) ? "at fusion" : "into fusion";

    private static string Front(PlanReport plan)
    {
        var table = new TextTable(
            "<receiver", Heading(plan.Axis), $"<95% interval\n{plan.Axis.Unit}", "busiest link\nGbit/s", "fusion\nGbit/s",
            "round\ntrips", "?mean\npasses", "?latency\nµs", "compute\nµs", "<fits");
        var others = plan.Candidates.Where(row => row.Outcome == Outcome.Beaten && (row.InScenario || row == plan.Best)).ToList();
        foreach (var row in plan.Front.Concat(others))
        {
            if (row == others.FirstOrDefault())
            {
                table.Add("For comparison:");
            }

            table.Add(
                row.Receiver,
                Decibels(row.SnrDb),
                Interval(row.SnrDbLow, row.SnrDbHigh),
                Amount(row.BusiestLinkGbitPerS),
                Amount(row.FusionIntakeGbitPerS),
                Count(row.RoundTrips),
                row.Passes > 1 ? Amount(row.MeanPasses) : null,
                Amount(row.ModelledLatencyUs),
                Amount(row.ComputeUsPerVector),
                row == plan.Best ? "best" : row.Fits ? "yes" : $"no: {row.Breaks}");
        }

        return $"Best trade-offs: {plan.Axis.Name} at {plan.Target} against the payload at "
            + $"{plan.SymbolRate / 1e6:G6} Msymbol/s\n{table}"
            + $"Fusion is the total rate that fusion {(IsDownlink(plan) ? "sends, or receives if that is more" : "receives")}.\n"
            + "Compute is this machine's time per vector, on one core.\n"
            + (plan.Front.Any(row => row.Passes > 1)
                ? "Rates and times allow for every pass. The mean of the passes is that near the target.\n"
                : "")
            + (plan.Front[0].ModelledLatencyUs is null ? "" : $"{BudgetTable.LatencyNote}\n")
            + (plan.Front.Any(row => row.SnrDbLow is null || row.SnrDbHigh is null)
                ? $"Some intervals reach beyond the {plan.Axis.Name}s that were tried. Raise --frames to find both ends.\n"
                : "");
    }

    private static TextTable Floors(PlanReport plan) => new TextTable("<receiver", $"lowest {plan.Target.Name} seen")
    {
        Caption = $"These do not reach {plan.Target} at any {plan.Axis.Name} that was tried.",
        Limit = (MostFloors, PlanFiles.Table),
    }.With(
        from row in plan.Candidates
        where row.Outcome == Outcome.NeverReaches
        let lowest = (plan.Target.IsOfBlocks ? row.LowestBler : row.LowestBer)!.Value
        orderby lowest
        select new[] { row.Receiver, Rate(lowest) });

    private static string Advice(PlanReport plan)
    {
        string?[] limits =
        [
            Limit(plan.LinkGbitPerS, "on each link"), Limit(plan.FusionLinkGbitPerS, AtFusion(plan)),
            plan.LatencyUs is { } latency ? $"{latency:G6} µs" : null,
            plan.AntennasPerCluster is { } antennas ? $"{Count(antennas, "antenna")} per node" : null,
        ];
        var given = limits.OfType<string>().ToList();
        var budget = given.Count > 2 ? $"{string.Join(", ", given[..^1])} and {given[^1]}" : string.Join(" and ", given);
        if (plan.Best is { } best)
        {
            return $"The best {Noun(plan)}{(budget == "" ? "" : $" for {budget}")} is {best.Receiver}: "
                + $"{plan.Target} at {Decibels(best.SnrDb)} {plan.Axis.Unit}, "
                + $"with {Amount(best.BusiestLinkGbitPerS)} Gbit/s on its busiest link."
                + (best.Clusters.Contains('+') || plan.AntennasPerCluster is not null ? "" : $" It {ResultWarnings.OneCluster}");
        }

        var reaching = plan.Candidates.Where(row => row.SnrDb is not null).ToList();
        return reaching.Count == 0
            ? $"No {Noun(plan)} reaches {plan.Target} on this system. Try a higher --{plan.Target.Name.ToLowerInvariant()}, "
                + "fewer users or a smaller constellation."
            : $"No {Noun(plan)} that reaches {plan.Target} fits {budget}. The least that any needs is "
                + $"{Amount(reaching.Min(row => row.BusiestLinkGbitPerS))} Gbit/s on a link, and "
                + $"{Amount(reaching.Min(row => row.FusionIntakeGbitPerS))} Gbit/s {AtFusion(plan)}."
                + (plan.LatencyUs is null ? ""
                    : $" The least latency is {Amount(reaching.Min(row => row.ModelledLatencyUs))} µs.");

        static string? Limit(double? gbit, string where) =>
            gbit is { } rate ? $"{Quantities.FormatRate(Math.Round(rate * 1e9, 3))}/s {where}" : null;
    }
}
