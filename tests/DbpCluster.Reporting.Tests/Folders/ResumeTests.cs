using DbpCluster.Emulation;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;
using DbpCluster.Reporting.Folders;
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

        using var folder = RunFolder.Open(new(Root, EarlierResults.Continue), Prepared(), "cluster");
        Assert.Equivalent(
            new[] { Point(-2, 80).In(Scenario()), Partial(4).In(Scenario()) }, folder.EarlierPoints, strict: true);
        Assert.Equal(["10", "4"], Column(Root, "results.csv", "frames"));

        folder.Traffic([Line(200)]);
        folder.PointEnded(Point(-1, 8));
        Assert.Equal(["max_frames", "max_frames"], Column(Root, "results.csv", "stop"));
        Assert.Equal(32, ReadCsv(Root, "users.csv").Count);
        var stored = StoredRun.Open(Root);
        Assert.Equal([10, 10], stored.Points.Select(point => point.Counts.Frames));
        Assert.Equal(
            [100, 200], LogOf(stored.LogPath).Cast<LinkInterval>().Select(entry => entry.PayloadBytes));
        Assert.Single(stored.Record.Resumed);
    }

    [Theory]
    [InlineData(3, 4)]
    [InlineData(7, 7)]
    public void The_newer_of_checkpoint_and_interrupted_row_wins(long checkpointed, long expected)
    {
        Interrupt();
        Session(folder => folder.Checkpoint(Partial(checkpointed)));
        Session(folder => Assert.Equal(expected, folder.PartialPoints().Single().Counts.Frames));
    }

    [Fact]
    public void A_checkpoint_that_outlived_its_point_is_ignored()
    {
        Session(folder => folder.Checkpoint(Partial(4)));
        var checkpoint = File.ReadAllText(_temp.PathOf("checkpoint.json"));
        Session(folder => folder.PointEnded(Point(-1, 8)));
        _temp.Write("checkpoint.json", checkpoint);
        Session(folder => Assert.Equal((1, 0), (folder.FinishedPoints().Count, folder.PartialPoints().Count)));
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
        Session(folder => Assert.Empty(folder.EarlierPoints));

        // All that a kill in the first instant leaves.
        FilesIn(Root).Except(["run.json"]).ToList().ForEach(file => File.Delete(_temp.PathOf(file)));
        Session(folder => Assert.Empty(folder.EarlierPoints));
    }

    [Theory]
    [InlineData("run.json")]
    [InlineData("points.jsonl")]
    [InlineData("scenario.yaml")]
    public void Rows_are_not_overwritten_where_their_source_is_missing(string missing)
    {
        Interrupt();
        File.Delete(_temp.PathOf(missing));
        Assert.True(
            Record.Exception(() => RunFolder.Open(new(Root, EarlierResults.Continue), Prepared(), "cluster"))?.IsBadInput());
        Assert.Equal(2, ReadCsv(Root, "results.csv").Count);
    }

    [Theory]
    [InlineData("{snr_db: [-2, -1, 0], seed: 2}", "seed was 1, and is now 2.")]
    [InlineData("{snr_db: [-2, 0]}", "it holds 'gmp' at -1 dB, which would be lost. Keep that in snr_db.")]
    [InlineData("{snr_db: [-2, -1, 0], channel: {coherence: 1}}", "channel.coherence was 16, and is now 1.")]
    [InlineData("{snr_db: [-2, -1, 0], receivers: [{name: gmp, iterations: 3}]}", "receivers.gmp.iterations was 5, and is now 3.")]
    [InlineData(
        "{snr_db: [-2, -1, 0], receivers: [zf]}", "it holds 'gmp' at -2 dB, which would be lost. Keep that in receivers.")]
    public void A_changed_scenario_is_refused_by_its_first_differing_key(string yaml, string expected)
    {
        Interrupt();
        var before = Snapshot();
        Assert.Contains(expected, Assert.Throws<BadInputException>(
            () => RunFolder.Open(new(Root, EarlierResults.Continue), Prepared(yaml), "cluster")).Message);
        Assert.Equal(before, Snapshot());
    }

    [Theory]
    [InlineData("link: {rate: 1Mbit, delay: 2ms}")]
    [InlineData("wait_seconds: 9, on_loss: degrade")]
    [InlineData("name: other, target_ber: 1e-5, symbol_rate: 1e6")]
    [InlineData("receivers: [zf, gmp]")]
    public void A_key_that_changes_no_count_may_change(string keys)
    {
        Interrupt();
        var changed = Prepared($"{{snr_db: [1, -1, -2], {keys} }}");
        using var folder = RunFolder.Open(new(Root, EarlierResults.Continue), changed, "cluster");
        Assert.Equal((-2, -1), (folder.FinishedPoints().Single().SnrDb, folder.PartialPoints().Single().SnrDb));
        Assert.Equal(changed.Sweep.Text, StoredRun.Open(Root).ScenarioText);
    }

    // The finished point has 10 frames and 10 block errors.
    [Theory]
    [InlineData(100, 20, 20, null)]
    [InlineData(11, 1, 20, null)]
    [InlineData(
        5, 1, 20, "has 10 frames, and the new stop rule may end it sooner. Give --frames or stop.min_frames at least 10.")]
    [InlineData(100, 9, 9, "stop.max_frames at least 10")]
    public void A_stop_rule_may_change_unless_a_fresh_run_could_have_ended_sooner(
        long errors, long least, long most, string? refusal)
    {
        Interrupt();
        var changed = PreparedSweep.Load(Sweep.Of(Scenario() with { Stop = new(errors, least, most) }));
        RunFolder Resume() => RunFolder.Open(new(Root, EarlierResults.Continue), changed, "cluster");
        if (refusal is not null)
        {
            Assert.Contains(refusal, Assert.Throws<BadInputException>(Resume).Message);
            return;
        }

        using var folder = Resume();
        Assert.Equal([10, 4], folder.PartialPoints().Select(point => point.Counts.Frames));
        Assert.Equal(["interrupted", "interrupted"], Column(Root, "results.csv", "stop"));
    }

    [Fact]
    public void A_checkpoint_outlasts_the_end_of_a_point_that_was_put_before_it()
    {
        Session(folder => folder.Checkpoint(Partial(7)));
        Session(folder => folder.PointEnded(Point(-2, 80)));
        Session(folder => Assert.Equal(7, folder.PartialPoints().Single().Counts.Frames));
    }

    [Theory]
    [InlineData("\r")]
    [InlineData("\r\n")]
    public void A_folder_whose_line_ends_were_changed_resumes_whole(string lineEnd)
    {
        Interrupt();
        Array.ForEach(Directory.GetFiles(Root), file => File.WriteAllText(file, File.ReadAllText(file).Replace("\n", lineEnd)));
        Session(folder => folder.Traffic([Line(200)]));
        var stored = StoredRun.Open(Root);
        Assert.Equal([10, 4], stored.Points.Select(point => point.Counts.Frames));
        Assert.Equal(
            [100, 200], LogOf(stored.LogPath).Cast<LinkInterval>().Select(entry => entry.PayloadBytes));
    }

    [Fact]
    public void A_channel_file_may_move_but_not_change()
    {
        using var files = new TempFolder();
        PreparedSweep From(string name, int entry)
        {
            var path = files.Write(
                name, string.Concat(Enumerable.Repeat(string.Join(',', Enumerable.Repeat($"{entry}+1i", 16)) + "\n", 120)));
            return PreparedSweep.Load(Sweep.Of(
                Scenario($"{{snr_db: [-2, -1], receivers: gmp, channel: {{model: file, path: '{path}'}} }}")));
        }

        var first = From("here.csv", 1);
        using (var folder = RunFolder.Open(new(Root), first, "local"))
        {
            folder.PointEnded(Point(-2, 80) with
            {
                ChannelSha256 = first.ChannelHashOf(first.Sweep.Curves[0]),
                StreamVersion = first.Sweep.First.Channel.StreamVersion,
            });
        }

        RunFolder.Open(new(Root, EarlierResults.Continue), From("there.csv", 1), "local").Dispose();
        Assert.Equal(files.PathOf("there.csv"), StoredRun.Open(Root).Sweep.First.Files.Single());
        var refusal = Assert.Throws<BadInputException>(
            () => RunFolder.Open(new(Root, EarlierResults.Continue), From("there.csv", -1), "local"));
        Assert.Contains($"channel.path, {files.PathOf("there.csv")}, holds other values", refusal.Message);
    }

    [Fact]
    public void A_resumed_run_that_cannot_begin_leaves_the_folder_as_it_was()
    {
        Interrupt();
        var before = Snapshot();
        Assert.Equal(2, ReadCsv(Root, "results.csv").Count);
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
        using var folder = RunFolder.Open(new(Root, EarlierResults.Continue), Prepared(), "local");
        Assert.Equal(
            (23_103, null), (folder.FinishedPoints()[0].WireBytesPerVector, folder.PartialPoints().Single().WireBytesPerVector));
    }

    [Theory]
    [InlineData("")]
    [InlineData("\"squared_frame_block_errors\":null,")]
    public void A_point_of_version_1_is_opened_as_if_all_blocks_of_a_frame_failed_together(string squares)
    {
        Session(folder => folder.PointEnded(Point(-2, 80)));
        var line = File.ReadAllText(_temp.PathOf("points.jsonl"));
        line = line.Replace("\"squared_frame_block_errors\":10,", squares);
        _temp.Write("points.jsonl", line.Replace("\"stream_version\":1,", ""));
        Assert.DoesNotContain("stream_version", File.ReadAllText(_temp.PathOf("points.jsonl")));

        // 10 block errors, each in a frame of 16 blocks.
        var point = StoredRun.Open(Root).Points.Single();
        Assert.Equal((160.0, 1), (point.Counts.SquaredFrameBlockErrors, point.StreamVersion));
    }

    private static PointResult Partial(long frames) => Point(-1, 8, frames, StopReason.Interrupted);

    private string[] Snapshot() =>
        [.. FilesIn(Root).Where(file => file != FigureFolder.Name).Select(file => file + File.ReadAllText(_temp.PathOf(file)))];

    private void Session(Action<RunFolder> steps)
    {
        using var folder = RunFolder.Open(new(Root, EarlierResults.Continue), Prepared(), "cluster");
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
