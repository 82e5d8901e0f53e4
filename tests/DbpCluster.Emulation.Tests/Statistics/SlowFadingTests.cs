using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Testing;
using Xunit.Abstractions;

namespace DbpCluster.Emulation.Tests.Statistics;

/// <summary>The interval on the emulator's own frames, with one channel a frame.</summary>
public class SlowFadingTests(ITestOutputHelper output)
{
    private const int Seeds = 200;

    // Of each system, an SNR at which nearly every run has errors, one between, and one at which most have none.
    [Theory]
    [InlineData(1, 1, 15, 0, 20)]
    [InlineData(1, 1, 25, 20, 150)]
    [InlineData(1, 1, 35, 150, 200)]
    [InlineData(2, 2, 18, 0, 20)]
    [InlineData(2, 2, 31, 20, 150)]
    [InlineData(2, 2, 41, 150, 200)]
    [InlineData(4, 2, 8, 0, 20)]
    [InlineData(4, 2, 17, 20, 150)]
    [InlineData(4, 2, 21, 150, 200)]
    public void The_interval_covers_the_true_rate_in_nine_of_ten_runs(
        int antennas, int users, double snrDb, int fewestClean, int mostClean)
    {
        var scenario = ScenarioReader.Parse(
            $$"""
            {antennas: {{antennas}}, users: {{users}}, clusters: 1, modulation: qpsk, code: none, snr_db: {{snrDb}},
             frame_symbols: 512, channel: {coherence: 512}, receivers: [zf], stop: {min_frames: 30, max_frames: 30} }
            """,
            "slow.yaml");
        var truth = Textbook.ZeroForcingBer(antennas, users, snrDb);

        var points = Enumerable.Range(1, Seeds).Select(seed => Run(scenario.With(ScenarioKeys.Seed, seed))).ToList();

        var covered = points.Count(point => point.Interval.Low <= truth && truth <= point.Interval.High);
        var clean = points.Count(point => point.Counts.BitErrors == 0);
        output.WriteLine(
            $"{antennas} x {users} at {snrDb} dB: {covered} of {Seeds} cover {truth:E2}, and {clean} have no error.");
        Assert.InRange(covered, 0.9 * Seeds, Seeds);
        Assert.InRange(clean, fewestClean, mostClean);
    }

    [Fact]
    public void On_the_paper_s_system_the_allowance_for_fades_widens_no_interval()
    {
        var point = Run(new Scenario { SnrDb = [0] });
        Assert.Equal(StopReason.Errors, point.Stop);
        Assert.Equal(RateInterval.OfBits(point.Counts, fadeErrors: 0), point.Interval);
    }

    internal static PointResult Run(Scenario scenario)
    {
        var point = new Point(Experiment.Load(scenario), scenario.Receivers[0], scenario.SnrDb[0]);
        var clusters = Enumerable.Range(0, point.Clusters.Count)
            .Select(cluster => new ClusterProcessor(ActiveClusters.Whole(point), cluster))
            .ToList();
        var (fusion, counts) = (new FusionProcessor(ActiveClusters.Whole(point)), new ErrorCounts());
        while (scenario.Stop.ReasonAt(counts) is null)
        {
            var frame = fusion.NewFrame(counts.Frames);
            for (var slice = 0; slice < point.Plan.Slices.Count; slice++)
            {
                fusion.Begin(frame, slice)
                    .Step(clusters.ConvertAll(cluster => cluster.Begin(counts.Frames, slice).Step([]).OnArrival));
            }

            counts = counts.With(fusion.Decode(frame)!, point.Experiment.Frames.Format);
        }

        return new PointResult(point.Receiver.Name, point.SnrDb) { Counts = counts, Stop = scenario.Stop.ReasonAt(counts)!.Value }.In(scenario);
    }
}
