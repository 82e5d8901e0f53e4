using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Page;
using DbpCluster.Testing;
using static DbpCluster.Reporting.Tests.Folders.SampleRun;

namespace DbpCluster.Reporting.Tests.Folders;

/// <summary>A run with 800 errors is in the folder, and one of another seed with 80 is to replace it.</summary>
public sealed class StagingFolderTests : IDisposable
{
    private const string Earlier = "snr_db: -2", Later = "{snr_db: -2, seed: 2}";

    private readonly TempFolder _temp = new();

    public StagingFolderTests() => Run(Earlier, EarlierResults.Refuse, Point(-2, 80), RunEnd.Completed);

    private string[] Errors => Column(_temp.Root, "results.csv", "bit_errors");

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void A_whole_staged_run_takes_the_place_of_the_earlier_run_and_leaves_no_trace()
    {
        var files = FilesIn(_temp.Root);
        Run(Later, EarlierResults.Replace, Point(-2, 8), RunEnd.Completed);
        Assert.Equal(["80"], Errors);
        Assert.Equal(files, FilesIn(_temp.Root));
    }

    [Theory]
    [InlineData(nameof(RunEnd.Interrupted))]
    [InlineData(nameof(RunEnd.Failed))]
    public void One_that_ends_early_leaves_the_earlier_run_and_replaces_it_once_resumed(string end)
    {
        Run(Later, EarlierResults.Replace, Point(-2, 8, frames: 4, StopReason.Interrupted), Enum.Parse<RunEnd>(end));
        Assert.Equal(["800"], Errors);
        Assert.Contains("has not replaced these results", ReportPage.Render([_temp.Root]));

        using (var earlier = Open(Earlier, EarlierResults.Continue))
        {
            Assert.Equal(800, earlier.FinishedPoints().Single().Counts.BitErrors);
        }

        using var later = Open(Later, EarlierResults.Continue);
        Assert.Equal(4, later.PartialPoints().Single().Counts.Frames);
        later.PointEnded(Point(-2, 8));
        later.Finish(new RunOutcome(RunEnd.Completed, []));
        Assert.Equal(["80"], Errors);
    }

    [Fact]
    public void Resuming_with_fewer_points_never_lets_a_staged_run_replace_the_earlier_run()
    {
        Open("snr_db: [-2, 5]", EarlierResults.Replace).Dispose();
        var refusal = Assert.Throws<BadInputException>(() => Open("snr_db: 9", EarlierResults.Continue)).Message;
        Assert.Contains("'gmp' at -2 dB, which would be lost", refusal);
        Assert.Contains("also holds an unfinished run", refusal);

        using var extended = Open("snr_db: [-2, 5, 9]", EarlierResults.Continue);
        Assert.Equal(800, extended.FinishedPoints().Single().Counts.BitErrors);
    }

    [Fact]
    public void A_completed_run_stays_completed_while_it_is_resumed_with_nothing_to_do()
    {
        using var folder = RunFolder.Open(new(_temp.Root, EarlierResults.Continue), Prepared(Earlier), "cluster");
        Assert.True(RunRecord.Read(_temp.Root) is { Outcome: RunEnd.Completed, Mode: "local" });
    }

    [Fact]
    public void A_stored_scenario_that_was_edited_is_held_to_the_one_that_was_run()
    {
        _temp.Write("scenario.yaml", File.ReadAllText(_temp.PathOf("scenario.yaml")).Replace("seed: 1", "seed: 2"));
        Assert.Contains(
            "seed was 1, and is now 2", Assert.Throws<BadInputException>(() => Open(Later, EarlierResults.Continue)).Message);
    }

    [Fact]
    public void Readers_see_a_staged_run_while_it_runs_and_the_earlier_run_after_a_kill()
    {
        using (Open(Later, EarlierResults.Replace))
        {
            Assert.Equal(2, StoredRun.Open(_temp.Root).Sweep.First.Seed);
        }

        Assert.Equal(1, StoredRun.Open(_temp.Root).Sweep.First.Seed);
    }

    [Fact]
    public void A_move_that_a_kill_cut_short_is_completed_by_the_next_reader()
    {
        using (var whole = RunFolder.Open(new(StagingFolder.PathIn(_temp.Root)), Prepared(Later), "local"))
        {
            whole.PointEnded(Point(-2, 8));
            whole.Finish(new RunOutcome(RunEnd.Completed, []));
        }

        File.Move(_temp.PathOf(StagingFolder.Name, "scenario.yaml"), _temp.PathOf("scenario.yaml"), overwrite: true);
        Assert.Equal(80, StoredRun.Open(_temp.Root).Points.Single().Counts.BitErrors);
        Assert.False(Directory.Exists(StagingFolder.PathIn(_temp.Root)));
    }

    [Fact]
    public void A_staged_run_that_cannot_begin_leaves_the_folder_as_it_was()
    {
        var files = FilesIn(_temp.Root);
        Open(Later, EarlierResults.Replace).Discard();
        Assert.Equal(files, FilesIn(_temp.Root));
        Assert.Equal(["800"], Errors);
    }

    private RunFolder Open(string yaml, EarlierResults earlier) =>
        RunFolder.Open(new(_temp.Root, earlier), Prepared(yaml), "local");

    private void Run(string yaml, EarlierResults earlier, PointResult point, RunEnd end)
    {
        using var folder = Open(yaml, earlier);
        folder.PointEnded(point);
        folder.Finish(new RunOutcome(end, [point]));
    }
}
