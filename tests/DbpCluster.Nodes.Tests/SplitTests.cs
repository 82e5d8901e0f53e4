using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Nodes.Tests;

/// <summary>Whole runs of the exchanges that stand for O-RAN's splits.</summary>
public class SplitTests
{
    private const string Small = "antennas: 24\nusers: 4\nclusters: 3\ncode: none\nsnr_db: 6\n";
    private const string Frames = "stop: {min_frames: 3, max_frames: 3}\n";
    private const string Interference = "interference: {count: 2, inr_db: 10}\n";
    private const string Panel = "carrier: {prbs: 9, csi_block: [4, 6]}\n"
        + "channel: {model: cdl, speed_kmh: [3, 60], array: {rows: 2, polarizations: 2}}\n";

    public static TheoryData<string> Systems =>
    [
        "",
        "csi: pilots\n" + Interference,
        "csi: pilots\npilots: 6\nadc_bits: 4\ncarrier: {prbs: 2, csi_block: 5}\n",
        Panel + Interference,
        Panel + Interference + "csi: pilots\nlayers: 2\nadc_bits: 5\n",
        "carrier: {prbs: 5, csi_block: 7x4}\nchannel: {model: tdl, speed_kmh: 60}\ncsi: pilots\n" + Interference,
        "carrier: {prbs: 9, csi_block: 7}\nchannel: tdl\ncsi: pilots\ncsi_age: 0\n" + Interference,
    ];

    [Theory]
    [MemberData(nameof(Systems))]
    public async Task Samples_equal_one_cluster_and_all_beams_and_equalized_equals_per_user(string keys)
    {
        var points = (await Runs.Local(Small + Frames + keys + """
            receivers:
              - {name: one, detector: mmse, clusters: 1}
              - {name: samples, detector: mmse, exchange: samples, topology: chain}
              - {name: beams, detector: mmse, exchange: beams, beams: 8, topology: tree}
              - {name: gmp one, exchange: per-user, clusters: 1}
              - {name: gmp samples, exchange: samples}
              - {name: per-user, detector: mmse, topology: chain}
              - {name: equalized, detector: mmse, exchange: equalized, topology: chain}
            sweep: {receivers.*.covariance: [known, local]}
            """)).ToLookup(point => point.Receiver, point => point with { Receiver = "" });

        Assert.Equal(Runs.Counts(points["one"]), Runs.Counts(points["samples"]));
        Assert.Equal(Runs.Counts(points["gmp one"]), Runs.Counts(points["gmp samples"]));
        Assert.Equal(Runs.Counts(points["per-user"]), Runs.Counts(points["equalized"]));
        AssertSameToRounding(points["samples"], points["beams"]);
    }

    [Fact]
    public async Task As_many_beams_as_streams_lose_nothing_on_a_flat_channel_and_fewer_do()
    {
        var points = await Runs.Local(Small + Frames + """
            receivers: [{detector: mmse, exchange: samples}, {detector: mmse, exchange: beams},
              {detector: mmse, exchange: beams, beams: 2}]
            """);

        AssertSameToRounding([points[0]], [points[1]]);
        Assert.True(points[2].Counts.BitErrors > 1.2 * points[0].Counts.BitErrors);
    }

    [Fact]
    public async Task An_old_sounding_costs_fast_users_and_leaves_standing_ones_alone()
    {
        var errors = (await Runs.Local(Small + Frames + """
            carrier: {prbs: 4, csi_block: 4}
            channel: {model: tdl, delay_spread: 30ns}
            receivers: [{detector: mmse, exchange: beams}]
            sweep: {channel.speed_kmh: [0, 30], csi_age: [0, 5ms]}
            """)).Select(point => point.Counts.BitErrors).ToList();

        Assert.Equal(errors[0], errors[1]);
        Assert.True(errors[3] > 1.5 * errors[2]);
    }

    // Nc = 8, K = 4, M = 2, J = 2 and S = 48. A flat block has 16 vectors. On the carrier it has 48, and 4 PRBs have 576.
    [Theory]
    [InlineData(false, "samples", (2 * 8) + (2 * 8 * (4 + 48) / 16.0), 0)]
    [InlineData(false, "beams, beams: 2", (2 * 2) + (((2 * 2 * (4 + 48)) + (2 * 8 * 4)) / 16.0), 2 * 2 * 8 / 16.0)]
    [InlineData(false, "equalized", (2 * 4) + (4 / 16.0), 0)]
    [InlineData(false, "gram, covariance: joint", (2 * 6) + (((6 * 6) + (48 * 48)) / 16.0), 2 * 2 * 48 / 16.0)]
    [InlineData(true, "samples", 2 * 8 * 14 / 12.0, 0)]
    [InlineData(true, "beams, beams: 2", (2 * 2 * 14 / 12.0) + (2 * 8 / 12.0 / 4), 2 * 2 * 8 / 576.0 / 4)]
    [InlineData(true, "equalized", (2 * 4) + (4 / 48.0), 0)]
    [InlineData(true, "gram, covariance: joint", (2 * 12) + (12 * 12 / 48.0) + (48 * 48 / 576.0), 2 * 8 * 48 / 576.0)]
    public async Task Each_link_carries_the_reals_of_the_formula(bool isSlot, string exchange, double up, double down)
    {
        // A sounding serves four slots.
        var yaml = Small + Interference
            + $"csi: pilots\nstop: {{max_frames: 1}}\nreceivers: [{{detector: mmse, exchange: {exchange}}}]\n"
            + (isSlot ? "carrier: {prbs: 24, csi_block: 4}\nchannel: tdl\ncsi_age: 1ms" : "");
        var scenario = ScenarioReader.Parse(yaml, "test");

        var (point, formula) = ((await Runs.Local(yaml)).Single(), TrafficFormula.Of(scenario, scenario.Receivers[0]));

        Assert.All(point.Links, link => Assert.Equal(
            (Math.Round(4 * up * point.Vectors), Math.Round(4 * down * point.Vectors)), (link.UpPayload, link.DownPayload)));
        Assert.Equal(point.PayloadBytesPerVector!.Value, formula.Total, 1e-9);
        Assert.Equal(exchange.Contains("joint", StringComparison.Ordinal) ? 1 : 0, formula.RoundTrips);
    }

    [Fact]
    public async Task Sixty_four_antennas_in_bfp9_need_28_bytes_for_each_PRB_and_symbol()
    {
        var scenario = ScenarioReader.Load("oran", ["carrier.prbs=5", "snr_db=6", "code=none", "mcs=null"], frames: 1);

        var point =
            (await Runs.Local(ScenarioWriter.Write(scenario with { Receivers = [scenario.ReceiverNamed("samples")] }))).Single();

        Assert.Equal(273.0 * 28 * 14 * 2000 * 64 * 8 / 1e9, scenario.GbitPerSecond(point.PayloadBytesPerVector!.Value), 1e-9);
    }

    [Theory]
    [InlineData("beams, beams: 3")]
    [InlineData("gram, covariance: joint, directions: 2")]
    public async Task Over_TCP_on_a_chain_and_after_a_lost_node_the_counts_are_local_modes(string exchange)
    {
        var scenario = "antennas: 8\nusers: 2\nclusters: 2\ntopology: chain\ncode: none\nsnr_db: 6\ncsi: pilots\n" + Interference
            + "carrier: {prbs: 2, csi_block: 4}\nchannel: {model: tdl, speed_kmh: 3}\nstop: {min_frames: 40, max_frames: 40}\n"
            + $"receivers: [{{detector: mmse, format: bfp9, exchange: {exchange}}}]\n";
        await using var cluster = new TestCluster(scenario + "link: {rate: 1Mbit}");

        var (remote, local) = (await cluster.FinishWithTheSecondNodeReplaced(), await Runs.Local(scenario, threads: 3));

        Assert.Equal(Runs.Counts(local), Runs.Counts(remote));
        Assert.Equal(local[0].PayloadBytesPerVector, remote[0].PayloadBytesPerVector);
    }

    // Without the middle cluster the array has a gap. With white noise, each part's own front end loses nothing.
    [Fact]
    public void Fusion_estimates_the_parts_of_an_array_with_a_lost_cluster()
    {
        var scenario = ScenarioReader.Parse(
            Small + "csi: pilots\ncarrier: {prbs: 2}\nchannel: tdl\n"
            + "receivers: [{detector: mmse, exchange: samples}, {detector: mmse, exchange: whitened}]", "test");

        var beliefs = scenario.Receivers.Select(receiver =>
        {
            var active = new ActiveClusters(new(Experiment.Load(scenario), receiver, snrDb: 6), [0, 2]);
            var fusion = new FusionProcessor(active);
            var frame = fusion.NewFrame(0);
            fusion.Begin(frame, slice: 0)
                .Step(
                    [.. active.Clusters.Select((_, place) => new ClusterProcessor(active, place).Begin(0, 0).Step().OnArrival)]);
            return frame.Beliefs.WeightedMean;
        }).ToList();

        Assert.Equal(beliefs[1], beliefs[0]);
        Assert.DoesNotContain(0, beliefs[0]);
    }

    private static void AssertSameToRounding(IEnumerable<PointResult> expected, IEnumerable<PointResult> actual) =>
        Assert.All(expected.Zip(actual), pair =>
        {
            Assert.Equal(pair.First.Counts.BitErrors, pair.Second.Counts.BitErrors, tolerance: 1.0);
            Assert.Equal(pair.First.Counts.Calibration!.Value, pair.Second.Counts.Calibration!.Value, 1e-4);
        });
}
