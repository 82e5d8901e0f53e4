using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>What a page opens with, as plain text computed from the results.</summary>
internal static class Sentences
{
    private const int MostNames = 3;
    private const int MostWarnings = 100;

    /// <summary>A few paragraphs: who reaches the target and at what cost, and who does not.</summary>
    public static IEnumerable<string> Findings(Comparison page)
    {
        if (page.Curves.Count == 0)
        {
            return ["No frame has been counted, so there is no result to show."];
        }

        var ranked = Comparison.WithinBudget(page.Ranked, curve => curve.Summary);
        var leader = ranked.FirstOrDefault() ?? Comparison.WithinBudget(page.Curves, curve => curve.Summary)
            .MinBy(curve => curve.Points.Min(point => point.Counts.Ber))!;
        string?[] findings = page is { SweepsMcs: true, Goodput.Finding: { } goodput } ? [goodput] :
        [
            ranked.Count > 0 ? Best(page, ranked) : NoCrossing(page, leader), OverBudget(page, leader), Cost(leader),
            Leanest(Comparison.FrontOf(ranked)), page.Goodput.Finding, Missing(page),
        ];
        return findings.OfType<string>();
    }

    /// <summary>What a reader must know before trusting the results: first of the runs, then of the receivers.</summary>
    public static IEnumerable<string> Cautions(Comparison page) => page.Runs
        .SelectMany(
            run => new[] { Ending(run.Stored), Replacement(run.Stored), Skips(run.Stored.Sweep), Losses(run.History), Gaps(run) }
            .Concat(OfInput(page, run).Take(MostWarnings)).OfType<string>().Select(text => run.Prefix + text))
        .Concat(page.Curves.Any(curve => curve.Summary.Scenario.Target != page.Target)
            ? [$"The {(page.Runs.Count > 1 ? "runs" : "curves")} have different targets. All are judged at the first one's, {page.Target}."]
            : [])
        .Concat(page.Curves.GroupBy(curve => curve.Run, curve => curve.Summary)
            .SelectMany(run => ResultWarnings.Of(run, MostWarnings).Select(warning => run.Key.Prefix + warning)));

    /// <summary>a, b and c; or a, b, c and 7 more.</summary>
    public static string List(IReadOnlyList<string> names) =>
        names.Count == 1 ? names[0]
        : names.Count <= MostNames + 1 ? $"{string.Join(", ", names.SkipLast(1))} and {names[^1]}"
        : $"{string.Join(", ", names.Take(MostNames))} and {names.Count - MostNames} more";

    /// <summary>A run's recorded cautions, less those that the page words itself.</summary>
    private static IEnumerable<string> OfInput(Comparison page, ShownRun run) => (run.Stored.Record.Cautions ?? [])
        .Except(Sweep.Listed(run.Stored.Sweep.Skipped))
        .Except(page.Curves.Where(curve => curve.Run == run).SelectMany(curve => ResultWarnings.Of(curve.Summary)));

    private static string Best(Comparison page, List<ShownCurve> ranked)
    {
        var (best, at) = (ranked[0], ranked[0].Summary.SnrAtTarget!);
        var sentence = Comparison.BudgetWords(best.Summary)
            + $"{best.Name} reaches {page.Target} at an SNR of {Decibels(at.SnrDb)} dB"
            + (at is { Low: { } low, High: { } high } ? $" (95% interval {Decibels(low)} to {Decibels(high)} dB)" : "");
        if (ranked.Count == 1)
        {
            return sentence + ".";
        }

        var (next, last) = (ranked[1], ranked[^1]);
        var gap = Decibels(next.SnrAtTarget - at.SnrDb);
        return $"{sentence}, the lowest of the {ranked.Count} {(page.HasSweep ? "curves" : "receivers")} that cross it. "
            + (gap == Decibels(0) ? $"{next.Name} does as well."
                : $"{next.Name} needs {gap} dB more{(next.Summary.SnrAtTarget!.Low > at.High ? "" : ", but their intervals do not tell them apart")}.")
            + (last == next ? "" : $" The last, {last.Name}, needs {Decibels(last.SnrAtTarget - at.SnrDb)} dB more.");
    }

    private static string? OverBudget(Comparison page, ShownCurve leader) =>
        leader.Summary.Budget?.Fits != false
        && page.Ranked.Where(curve => curve.Summary.Budget?.Fits == false).ToList() is [_, ..] over
            ? $"Over the budget: {List(over.ConvertAll(curve => $"{curve.Name} at {Decibels(curve.SnrAtTarget)} dB"))}."
            : null;

    private static string NoCrossing(Comparison page, ShownCurve leader)
    {
        var points = page.Curves.SelectMany(curve => curve.Points).ToList();
        if (points.All(point => point.Counts.BitErrors == 0))
        {
            return $"Not one of {Count(points.Sum(point => point.Counts.Bits), "bit")} was wrong. With 95% confidence each point's BER is "
                + $"below {Rate(points.Max(point => point.Interval.High))}. Add lower SNRs to see a curve.";
        }

        var lowest = leader.Points.MinBy(point => point.Counts.Ber)!;
        var interval = lowest.Interval;
        return $"No SNR at {page.Target} can be read from these points. At best, {leader.Name} has "
            + (lowest.Counts.BitErrors == 0 ? $"no error in {Count(lowest.Counts.Bits, "bit")}" : $"a BER of {Rate(lowest.Counts.Ber)}")
            + $" at {Snr(lowest.SnrDb)} dB (95% interval {Rate(interval.Low)} to {Rate(interval.High)}).";
    }

    private static string? Cost(ShownCurve curve)
    {
        if (curve.Bandwidth is not { } bandwidth)
        {
            return curve.Summary.IsExternal ? $"The beliefs of {curve.Name} were made elsewhere and only scored, so it has no traffic to show." : null;
        }

        var scenario = curve.Summary.Scenario;
        var centralized = scenario.GbitPerSecond(TrafficFormula.CentralizedAt10Bits(scenario).Total);
        return $"At the carrier's {Amount(scenario.SymbolRate / 1e6)} Msymbol/s, the measured payload of {curve.Name} needs "
            + $"{Amount(bandwidth)} Gbit/s of interconnect, {Amount(curve.Summary.BusiestLinkGbitPerSecond)} Gbit/s of it on the busiest link. "
            + (curve.Summary.IsOneCluster ? $"It {ResultWarnings.OneCluster}"
                : curve.Summary.DegradedFrames > 0 ? "Clusters were missing from some frames, so the whole array needs more."
                : $"That is {Share(bandwidth, centralized)} what a centralized base station would need for "
                    + $"{(scenario.IsDownlink ? 'x' : 'y')} and H at 10 bits a real "
                    + $"({Amount(centralized)} Gbit/s, by formula).");
    }

    private static string? Leanest(List<ShownCurve> front) => front is [var best, .., var lean]
        ? $"{lean.Name} reaches the target with the least interconnect: {Amount(lean.Bandwidth)} Gbit/s, or "
            + $"{Share(lean.Bandwidth!.Value, best.Bandwidth!.Value)} what {best.Name} needs, "
            + $"for {Decibels(lean.SnrAtTarget - best.SnrAtTarget)} dB more SNR."
        : null;

    private static string? Missing(Comparison page)
    {
        var reasons = page.Curves.Except(page.Ranked).GroupBy(curve => curve.Summary.WhyNoSnrAtTarget, curve => curve.Name)
            .Select(group => $"{List([.. group])} ({group.Key})").ToList();
        return reasons.Count > 0 && page.Curves.Any(curve => curve.Points.Any(point => point.Counts.BitErrors > 0))
            ? $"The SNR at the target is unknown for {string.Join("; ", reasons)}."
            : null;
    }

    private static string Share(double part, double whole) => part < whole ? $"{Amount(100 * part / whole)}% of" : $"{Amount(part / whole)} times";

    private static string? Ending(StoredRun run)
    {
        var done = $"{Count(run.Points.Count(point => point.IsFinished))} of {(run.Sweep.First.FindsItsSnrs ? "about " : "")}"
            + Count(run.Sweep.Curves.Sum(run.SweepResults.PointsWhenWhole), "point");
        var resume = run.Record.Mode == RunRecord.ScoreMode ? "" : " Run it again with --resume to continue.";
        return run.Record.Outcome switch
        {
            RunEnd.Completed => null,
            RunEnd.Interrupted => $"The run was interrupted after {done}.{resume}",
            RunEnd.Failed => $"The run failed after {done}. {run.Record.Failure}",
            _ => run.IsRunning ? $"The run is still going, and has finished {done}." : $"The run was cut off after {done}.{resume}",
        };
    }

    private static string? Skips(Sweep sweep) => sweep.Skipped is [var first, ..]
        ? $"{Count(sweep.Skipped.Count, "combination")} of the sweep cannot run, such as {first} They are listed after the results."
        : null;

    private static string? Replacement(StoredRun run) => Successor.IsIn(run.Path)
        ? $"A later run with --force did not finish, and so has not replaced these results. It is in {Successor.Name}/."
        : null;

    private static string? Losses(RateHistory history)
    {
        var changes = history.Changes.ToLookup(change => change.Entry.Change.Change, change => change.At);
        return changes[NodeChange.Lost].ToList() is [var first, ..] lost
            ? $"{Count(lost.Count, "node")} {(lost.Count == 1 ? "was lost" : "were lost, the first")} after {Duration(first)}"
                + (changes.Contains(NodeChange.Replaced) ? $", and {Count(changes[NodeChange.Replaced].Count())} replaced." : ".")
            : null;
    }

    private static string? Gaps(ShownRun run) =>
        run.History.DamagedLines > 0 ? $"{Count(run.History.DamagedLines, "line")} of {RunFiles.Log} could not be read, so the link rates have gaps."
        : !run.History.HasTraffic && run.Stored.Points.Any(point => point.Links.Count > 0)
            ? $"{RunFiles.Log} is missing or empty, so the link rates are not shown."
        : null;
}
