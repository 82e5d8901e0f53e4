using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tables;
using static DbpCluster.Reporting.Formatting.Display;

namespace DbpCluster.Reporting.Page;

/// <summary>What a reader must know before trusting a page's results, as sentences.</summary>
internal static class Cautions
{
    private const int MostWarnings = 100;

    /// <summary>First those about the runs, then those about the receivers, and last the skipped combinations.</summary>
    public static IEnumerable<string> Of(Comparison page) => page.Runs
        .SelectMany(
            run => new[] { Ending(run.Stored), Replacement(run.Stored), Losses(run.History), Gaps(run) }
            .Concat(OfInput(run.Stored).Take(MostWarnings)).OfType<string>().Select(text => run.Prefix + text))
        .Concat(page.Curves.Any(curve => curve.Scenario.Target != page.Target)
            ? [$"The curves have different targets. This page compares them all at the first target, {page.Target}."]
            : [])
        .Concat(ResultWarnings.Of(page.Curves, MostWarnings))
        .Concat(page.Runs.SelectMany(run => Sweep.Listed(run.Stored.Sweep.Skipped), (run, line) => run.Prefix + line));

    /// <summary>A run's recorded cautions, less those that the page words itself.</summary>
    private static IEnumerable<string> OfInput(StoredRun run) => (run.Record.Cautions ?? [])
        .Except(Sweep.Listed(run.Sweep.Skipped)).Except(CurveSummary.Of(run.Results).SelectMany(ResultWarnings.Of));

    private static string? Ending(StoredRun run)
    {
        var done = $"{Count(run.Points.Count(point => point.IsFinished))} of {(run.Sweep.First.FindsItsSnrs ? "about " : "")}"
            + Count(run.Sweep.Curves.Sum(run.Results.PointsWhenComplete), "point");
        var resume = run.Record.Mode == RunRecord.ScoreMode ? "" : " Run it again with --resume to continue.";
        return run.Record.Outcome switch
        {
            RunEnd.Completed => null,
            RunEnd.Interrupted => $"The run was interrupted after {done}.{resume}",
            RunEnd.Failed => $"The run failed after {done}. {run.Record.Failure}",
            _ => run.IsRunning ? $"The run is still going, and has finished {done}."
                : $"The run was cut off after {done}.{resume}",
        };
    }

    private static string? Replacement(StoredRun run) => StagingFolder.IsIn(run.Path)
        ? $"A later run with --force did not finish, so it has not replaced these results. It is in {StagingFolder.Name}/."
        : null;

    private static string? Losses(LinkRateHistory history)
    {
        var changes = history.Changes.ToLookup(change => change.Event.Change, change => change.At);
        return changes[NodeChange.Lost].ToList() is [var first, ..] lost
            ? $"{Count(lost.Count, "node")} {(lost.Count == 1 ? "was lost" : "were lost, the first")} after {Duration(first)}"
                + (changes.Contains(NodeChange.Replaced) ? $", and {Count(changes[NodeChange.Replaced].Count())} replaced." : ".")
            : null;
    }

    private static string? Gaps(ShownRun run) => run.History.DamagedLines > 0
        ? $"{Count(run.History.DamagedLines, "line")} of {RunFiles.Log} could not be read, so the link rates have gaps."
        : !run.History.HasTraffic && run.Stored.Points.Any(point => point.Links.Count > 0)
            ? $"{RunFiles.Log} is missing or empty, so the link rates are not shown."
        : null;
}
