using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Stages;
using DbpCluster.Phy;
using DbpCluster.Phy.Channels;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Traffic;
using DbpCluster.Testing;
using static DbpCluster.Reporting.Tests.Folders.SampleRun;

namespace DbpCluster.Reporting.Tests.Folders;

public sealed class ResumeTests : IDisposable
{
    private readonly TempFolder _temp = new();

    private string Root => _temp.Root;

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void Resuming_replaces_the_interrupted_row_and_appends_to_the_log()
    {
        Interrupt();
        Assert.Equal(["max_frames", "interrupted"], Column(Root, "results.csv", "stop"));

        using var folder = RunFolder.Resume(Root, Experiment(), "cluster");
        Assert.Equivalent(new RunState([Point(-2, 80)], Partial(4)), folder.State, strict: true);
        Assert.Equal(["-2"], Column(Root, "results.csv", "snr_db"));

        folder.Traffic([Line(200)]);
        folder.PointEnded(Point(-1, 8, stop: StopReason.Errors));
        Assert.Equal(["max_frames", "errors"], Column(Root, "results.csv", "stop"));
        Assert.Equal(32, ReadCsv(Root, "users.csv").Count);
        var stored = StoredRun.Open(Root);
        Assert.Equal([10, 10], stored.Points.Select(point => point.Counts.Frames));
        Assert.Equal([100, 200], InterconnectLog.Read(stored.LogPath).Cast<LinkEntry>().Select(entry => entry.Interval.PayloadBytes));
        Assert.Single(stored.Record.Resumed);
    }

    [Theory]
    [InlineData(3, 4)]
    [InlineData(7, 7)]
    public void The_newer_of_checkpoint_and_interrupted_row_wins(long checkpointed, long expected)
    {
        Interrupt();
        Session(folder => folder.Checkpoint(Partial(checkpointed)));
        Session(folder => Assert.Equal(expected, folder.State.Partial!.Counts.Frames));
    }

    [Fact]
    public void A_checkpoint_that_outlived_its_point_is_ignored()
    {
        Session(folder => folder.Checkpoint(Partial(4)));
        var checkpoint = File.ReadAllText(_temp.PathOf("checkpoint.json"));
        Session(folder => folder.PointEnded(Point(-1, 8)));
        _temp.Write("checkpoint.json", checkpoint);
        Session(folder => Assert.Equal((1, null), (folder.State.Finished.Count, folder.State.Partial)));
    }

    [Fact]
    public void A_journal_cut_anywhere_resumes_from_its_whole_lines()
    {
        Interrupt();
        var journal = File.ReadAllText(_temp.PathOf("points.jsonl"));
        var first = journal.IndexOf('\n') + 1;
        foreach (var length in (int[])[0, 1, first - 1, first, first + 1, journal.Length - 1])
        {
            _temp.Write("points.jsonl", journal[..length]);
            File.AppendAllText(_temp.PathOf("results.csv"), "gmp,\"torn");
            Session(folder => folder.PointEnded(Point(0, 1)));
            string[] expected = length < first ? ["0"] : ["-2", "0"];
            Assert.Equal(expected, Column(Root, "results.csv", "snr_db"));
            Assert.Equal(expected.Length, StoredRun.Open(Root).Points.Count);
        }
    }

    [Fact]
    public void With_nothing_to_resume_the_run_starts_afresh()
    {
        Session(folder => Assert.Same(RunState.Fresh, folder.State));

        // All that a kill in the first instant leaves.
        FilesIn(Root).Except(["run.json"]).ToList().ForEach(file => File.Delete(_temp.PathOf(file)));
        Session(folder => Assert.Same(RunState.Fresh, folder.State));
    }

    [Theory]
    [InlineData("run.json")]
    [InlineData("points.jsonl")]
    [InlineData("scenario.yaml")]
    public void Rows_are_not_overwritten_where_their_source_is_missing(string missing)
    {
        Interrupt();
        File.Delete(_temp.PathOf(missing));
        Assert.Throws<BadInputException>(() => RunFolder.Resume(Root, Experiment(), "cluster"));
        Assert.Equal(2, ReadCsv(Root, "results.csv").Count);
    }

    [Theory]
    [InlineData("{snr_db: [-2, -1, 0], seed: 2}", "seed was 1, and is now 2.")]
    [InlineData("{snr_db: [-2, -1], seed: 2}", "snr_db was [-2, -1, 0], and is now [-2, -1].")]
    [InlineData("{snr_db: [-2, -1, 0], channel: {coherence: 1}}", "channel.coherence was 16, and is now 1.")]
    [InlineData("{snr_db: [-2, -1, 0], link: {rate: 1Mbit}}", "link.rate was not set, and is now 1Mbit.")]
    [InlineData("{snr_db: [-2, -1, 0], receivers: [{name: gmp, iterations: 3}]}", "receivers.gmp.iterations was 5, and is now 3.")]
    [InlineData("{snr_db: [-2, -1, 0], receivers: [{detector: gmp}, {detector: zf}]}", "receivers was [gmp], and is now [gmp, zf].")]
    public void A_changed_scenario_is_refused_by_its_first_differing_key(string yaml, string expected)
    {
        Interrupt();
        var before = Snapshot();
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => RunFolder.Resume(Root, Experiment(yaml), "cluster")).Message);
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void A_channel_file_may_move_but_not_change()
    {
        static Experiment From(string path, float entry) =>
            new(Scenario($"channel: {{model: file, path: {path}}}"), new ChannelRows(1, 0, 1, new float[] { 1 }, new[] { entry, 0 }));

        RunFolder.Create(Root, From("here.mat", 1), "local", force: false).Dispose();
        RunFolder.Resume(Root, From("there.mat", 1), "local").Dispose();
        Assert.Equal("there.mat", StoredRun.Open(Root).Scenario.Channel.Path);
        var refusal = Assert.Throws<BadInputException>(() => RunFolder.Resume(Root, From("there.mat", -1), "local"));
        Assert.Contains("channel.path, there.mat, holds other values", refusal.Message);
    }

    [Fact]
    public void A_resumed_run_that_cannot_begin_leaves_the_folder_as_it_was()
    {
        Interrupt();
        var before = Snapshot();
        Session(folder => folder.Discard());
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void A_resumed_run_that_ends_before_its_first_frame_keeps_the_interrupted_row()
    {
        Interrupt();
        Session(folder => folder.Finish(new RunOutcome(RunEnd.Interrupted, [])));
        Assert.Equal(["10", "4"], Column(Root, "results.csv", "frames"));
    }

    [Fact]
    public void A_point_that_is_continued_in_another_mode_claims_no_wire_bytes()
    {
        Interrupt();
        using var folder = RunFolder.Resume(Root, Experiment(), "local");
        Assert.Equal((23_103, null), (folder.State.Finished[0].WireBytesPerVector, folder.State.Partial!.WireBytesPerVector));
    }

    private static PointResult Partial(long frames) => Point(-1, 8, frames, StopReason.Interrupted);

    private string[] Snapshot() => [.. FilesIn(Root).Select(file => file + File.ReadAllText(_temp.PathOf(file)))];

    private void Session(Action<RunFolder> steps)
    {
        using var folder = RunFolder.Resume(Root, Experiment(), "cluster");
        steps(folder);
    }

    private void Interrupt() => Session(folder =>
    {
        folder.PointEnded(Point(-2, 80));
        folder.Traffic([Line(100)]);
        folder.Checkpoint(Partial(2));
        folder.PointEnded(Partial(4));
        folder.Finish(new RunOutcome(RunEnd.Interrupted, []));
    });
}
