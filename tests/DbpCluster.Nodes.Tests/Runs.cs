using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes.Launching;

namespace DbpCluster.Nodes.Tests;

internal static class Runs
{
    public static PreparedSweep Of(string yaml) => PreparedSweep.Load(Sweep.Parse(yaml, "test.yaml"));

    public static async Task<IReadOnlyList<PointResult>> Local(string yaml, int threads = 2, IRunSink? sink = null) =>
        Completed(await LocalRun.RunAsync(Of(yaml), sink ?? new Recorder(), new RunSettings(threads), CancellationToken.None));

    public static IReadOnlyList<PointResult> Completed(RunOutcome outcome)
    {
        Assert.True(outcome.End == RunEnd.Completed, $"{outcome.End}: {outcome.Failure}");
        Assert.NotEmpty(outcome.Points);
        return outcome.Points;
    }

    /// <summary>Every count of every point, in a form that compares by value and shows a difference.</summary>
    public static string[] Counts(IEnumerable<PointResult> points) =>
    [
        .. points.Select(point => $"{point.Receiver} {point.SnrDb} {point.Stop} "
            + $"{Totals(point.Counts)} {string.Join(',', point.Counts.GroupBitErrors ?? [])} "
            + string.Join(',', point.Counts.UserBitErrors.Zip(point.Counts.UserBlockErrors!))).Order(),
    ];

    private static ErrorCounts Totals(ErrorCounts counts) =>
        counts with { UserBitErrors = [], UserBlockErrors = null, GroupBitErrors = null, GroupBlockErrors = null };
}
