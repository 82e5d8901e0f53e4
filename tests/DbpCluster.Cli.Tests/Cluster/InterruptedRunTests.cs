using System.Globalization;
using static DbpCluster.Cli.Tests.Cluster.PacedRun;

namespace DbpCluster.Cli.Tests.Cluster;

public sealed class InterruptedRunTests
{
    [SkippableTheory]
    [InlineData("INT", "cluster")]
    [InlineData("TERM", "local")]
    [InlineData("HUP", "local")]
    public async Task A_signal_keeps_the_finished_and_the_partial_point_and_resume_goes_on_from_there(
        string signal, string resumeMode)
    {
        Processes.NeedSignals();
        using var paced = new PacedRun(clusters: 1);
        var run = paced.StartProcess(Run());
        await paced.Midway(run);

        // A terminal signals every process of the job, and `dotnet run` passes SIGTERM on a second time.
        await (signal == "TERM" ? Processes.SignalTwice(signal, run.Id) : Processes.Signal(signal, [.. run.Antennas(), run.Id]));

        var stopped = await run.Finish();
        Assert.Equal(130, stopped.Status);
        Assert.Contains("--resume", stopped.Errors);
        Assert.Contains("interrupted", stopped.Output);
        Assert.Equal(["errors", "interrupted"], paced.Results.Rows.Select(row => row["stop"]));
        run.AssertNoneLeft();
        var framesKept = long.Parse(paced.Results.Rows[1]["frames"], CultureInfo.InvariantCulture);
        await paced.ResumesWithQuietCounts(() => paced.Start(Run("--resume", "--mode", resumeMode)), framesKept);
    }
}
