using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Nodes.Launching;

namespace DbpCluster.Nodes.Tests;

public class LocalRunTests
{
    private const string Receivers = """
        antennas: 24
        users: 4
        frame_symbols: 1100
        receivers: [{detector: gmp, format: bfp6}, {detector: gmp, rounds: 3, format: f16},
                    {detector: cg, clusters: 5}, {detector: ep, exchange: gram}]
        stop: {block_errors: 12, min_frames: 2, max_frames: 9}

        """;

    [Fact]
    public async Task Counts_depend_on_neither_the_threads_nor_the_order_of_the_points()
    {
        var one = await Runs.Local(Receivers + "snr_db: [-2, 1, 4]", threads: 1);
        var many = await Runs.Local(Receivers + "snr_db: [4, -2, 1]", threads: 7);

        Assert.Equal(Runs.Counts(one), Runs.Counts(many));
        Assert.Contains(one, point => point.Stop == StopReason.Errors && point.Counts.BlockErrors >= 12);
        Assert.Contains(one, point => point.Stop == StopReason.MaxFrames && point.Counts.Frames == 9);
    }

    [Fact]
    public async Task A_point_stops_at_the_first_frame_that_meets_the_rule()
    {
        const string System = "antennas: 24\nusers: 4\nsnr_db: 0.5\n";
        var stopped = (await Runs.Local(System + "stop: {block_errors: 10, min_frames: 1}")).Single().Counts;
        var before = (await Runs.Local(System + $"stop: {{min_frames: {stopped.Frames - 1}, max_frames: {stopped.Frames - 1}}}"))
            .Single().Counts;

        Assert.InRange(stopped.BlockErrors, 10, 13);
        Assert.InRange(before.BlockErrors, 1, 9);
    }

    [Fact]
    public async Task A_run_resumed_in_the_middle_of_a_point_gives_the_counts_of_an_unbroken_one()
    {
        const string System = "antennas: 24\nusers: 4\nsnr_db: [0, 1]\n";
        const string Scenario = System + "stop: {min_frames: 30, max_frames: 30}";
        var whole = await Runs.Local(Scenario);
        var partial = (await Runs.Local(System + "stop: {min_frames: 11, max_frames: 11}"))[1] with { Stop = StopReason.Interrupted };

        var settings = new RunSettings(2) { Resume = [whole[0], partial] };
        var resumed = Runs.Completed(await LocalRun.RunAsync(Runs.Of(Scenario), new Recorder(), settings, CancellationToken.None));

        Assert.Equal(Runs.Counts(whole), Runs.Counts(resumed));
        Assert.Equal(30 * 256, resumed[1].Vectors);
    }

    [Fact]
    public async Task A_sink_that_cannot_write_fails_the_run_with_its_reason()
    {
        var sink = new Recorder { OnPoint = _ => throw new IOException("No space left on device") };
        var outcome = await LocalRun.RunAsync(Runs.Of("antennas: 24\nusers: 4"), sink, new RunSettings(1), CancellationToken.None);

        Assert.Equal((RunEnd.Failed, "No space left on device"), (outcome.End, outcome.Failure));
    }

    [Fact]
    public async Task Two_hundred_and_fifty_six_clusters_give_the_centralized_result_through_their_gram_matrices()
    {
        var points = await Runs.Local("""
            {antennas: 256, users: 8, clusters: 256, code: none, snr_db: -3, stop: {min_frames: 3, max_frames: 3},
             receivers: [{detector: mmse, exchange: gram}, {detector: mmse, clusters: 1}, gmp]}
            """);

        Assert.Equal(256, points[0].Links.Count);
        Assert.InRange(points[1].Counts.BitErrors, 100, long.MaxValue);
        Assert.Equal(points[1].Counts.BitErrors, points[0].Counts.BitErrors, 2.0);
        Assert.Equal(3 * 256 * 8 * 4, points[2].PayloadBytesPerVector);
    }

    [Theory]
    [InlineData(-100)]
    [InlineData(300)]
    public async Task Every_exchange_survives_the_ends_of_the_snr_range(double snrDb)
    {
        var points = await Runs.Local($$"""
            {antennas: 48, users: 4, modulation: qpsk, snr_db: {{snrDb}}, stop: {min_frames: 2, max_frames: 2},
             receivers: [gmp, {detector: gmp, rounds: 2, format: f16}, {detector: mmse, format: bfp8},
                         {detector: ep, exchange: gram, format: bfp8},
                         {detector: zf, exchange: samples, format: f16}, cg, admm]}
            """);

        Assert.All(points, point => Assert.Equal(snrDb < 0 ? 0.5 : 0, point.Counts.Ber, snrDb < 0 ? 0.06 : 0));
        Assert.All(points, point => Assert.True(double.IsFinite(point.Counts.NormalizedSquaredError)));
    }
}
