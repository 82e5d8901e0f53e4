using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Testing;

namespace DbpCluster.Nodes.Tests;

/// <summary>Whole runs in which the decoder feeds back.</summary>
public class FeedbackTests
{
    private const string Small = "antennas: 16\nusers: 6\nclusters: 4\ncode: ldpc\n";
    private const string Frames = "stop: {min_frames: 8, max_frames: 8}\n";
    private const string OneAndThree = "sweep: {receivers.*.passes: [1, 3]}\n";
    private const string Network = "channel: {model: cell-free, side_m: 300, coherence: 16}\ncsi: pilots\npilots: 3\n"
        + "power_dbm: 20\nmcs: 22\nframe_symbols: 256\n";

    [Theory]
    [InlineData(1, 1.75, 1)]
    [InlineData(1, 1.25, 2)]
    [InlineData(1, 1.75, 2)]
    [InlineData(1, 1.25, 3)]
    [InlineData(4, 4, 1)]
    [InlineData(4, 2.5, 2)]
    public async Task Each_pass_needs_at_most_0_15_db_more_than_the_reference_and_at_most_0_2_db_less(
        int clusters, double snrDb, int passes)
    {
        var expected = ReferenceRow.Read("feedback-curves.csv")
            .Single(row => (row["clusters"], row["snr_db"], row["passes"]) == (clusters, snrDb, passes))["bler"];

        var points = await Runs.Local($$"""
            {antennas: 64, users: 16, clusters: {{clusters}}, code: ldpc, snr_db: [{{snrDb - 0.2}}, {{snrDb + 0.15}}],
              receivers: [{detector: mmse, passes: {{passes}}}], stop: {min_frames: 100, max_frames: 100} }
            """);

        Assert.InRange(expected, points[1].Counts.Bler, points[0].Counts.Bler);
    }

    [Theory]
    [InlineData("snr_db: 4", "mmse, gmp, ep, {transform: svd}, {rounds: 2}, {detector: ep, format: bfp6}")]
    [InlineData(
        "snr_db: 4\ntopology: chain", "{exchange: sequential}, {detector: ep, exchange: sequential}, {exchange: samples}")]
    [InlineData(
        "snr_db: [8, 10]\ncsi: pilots\ninterference: {count: 1}",
        "mmse, {detector: mmse, exchange: gram, covariance: joint}, {detector: ep, exchange: beams}")]
    [InlineData(
        "snr_db: 9\nlayers: 2\ncsi: pilots\ncarrier: {prbs: 9, csi_block: [5, 6]}\nchannel: {model: tdl, delay_spread: 30ns}",
        "mmse, {detector: mmse, exchange: samples}, {detector: ep, exchange: whitened}")]
    [InlineData(Network, "mmse, {detector: ep, serving: user-centric}, {detector: mmse, exchange: gram, serving: user-centric}")]
    public async Task Further_passes_win_blocks_and_leave_what_the_first_measures_alone(string system, string receivers)
    {
        var points = await Runs.Local($"{Small}{Frames}{OneAndThree}{system}\nreceivers: [{receivers}]");

        Assert.All(
            points.GroupBy(point => point.Receiver, point => point.Counts.BlockErrors),
            errors => Assert.InRange(errors.Skip(errors.Count() / 2).Sum(), 0, errors.Take(errors.Count() / 2).Sum() - 1));
        Assert.All(points.GroupBy(point => (point.Receiver, point.SnrDb), point => point.Counts), counts =>
        {
            var (one, three) = (counts.First(), counts.Last());
            Assert.All(one.UserBlockErrors!, (lost, user) => Assert.InRange(three.UserBlockErrors![user], 0, lost));
            Assert.Equal(
                (one.UncodedBitErrors, one.Calibration, one.BitsPerVector),
                (three.UncodedBitErrors, three.Calibration, three.BitsPerVector));
            Assert.Equal(three.BitErrors, three.Drops?.Sum(drop => drop.BitErrors.Sum()) ?? three.BitErrors);
        });
    }

    [Fact]
    public async Task Fusion_iterates_alone_on_gram_and_samples_as_one_cluster_would()
    {
        var points = await Runs.Local(Small + Frames + """
            snr_db: 3.5
            frame_symbols: 1200
            receivers: [{detector: mmse, clusters: 1}, {detector: mmse, exchange: gram}, {detector: mmse, exchange: samples}]
            sweep: {receivers.*.passes: [3]}
            """);

        Assert.InRange(points[0].MeanPasses!.Value, 2.1, 3);
        Assert.All(points, point => Assert.Equal(points[0].Counts.Bler, point.Counts.Bler, 0.025));
        Assert.Equal(4 * 4 * (12 + (36 / 16.0)), points[1].PayloadBytesPerVector);
        Assert.Equal(4 * 4 * (8 + (48 / 16.0)), points[2].PayloadBytesPerVector);
    }

    [Theory]
    [InlineData("detector: mmse", 4 * 18, 4 * 18, 4)]
    [InlineData("detector: ep, topology: chain, format: bfp8", 4 * 18, 4 * 18, 25.0 / 24)]
    [InlineData("detector: ep, rounds: 2, topology: tree", 3 * 4 * 18, 4 * 18, 4)]
    [InlineData("detector: gmp", 4 * 18, 4 * 18, 4)]
    [InlineData("exchange: per-sn", 16 * 18, 16 * 18, 4)]
    public async Task Bytes_are_the_formulas_at_the_mean_passes_and_a_budget_allows_for_all(
        string receiver, int first, int furtherUp, double bytesPerReal)
    {
        var yaml = $"{Small}{Frames}frame_symbols: 384\nsnr_db: {{from: 4, to: 13, step: 0.75}}\n"
            + $"receivers: [{{{receiver}, passes: 3}}]";
        var (scenario, points) = (ScenarioReader.Parse(yaml, "test"), await Runs.Local(yaml));
        double BytesAt(double passes) => bytesPerReal * (first + ((passes - 1) * (furtherUp + (4 * 18))));

        Assert.Equal(1, points[^1].MeanPasses);
        Assert.Contains(points, point => !double.IsInteger(point.MeanPasses!.Value));
        Assert.All(points, point =>
        {
            Assert.Equal(BytesAt(point.MeanPasses!.Value), point.PayloadBytesPerVector!.Value, 1e-9);
            Assert.Equal(BytesAt(3), point.WithEveryPass(scenario).PayloadBytesPerVector!.Value, 1e-9);
        });
        Assert.Equal(BytesAt(3), TrafficFormula.Of(scenario, scenario.Receivers[0]).Total, 1e-9);
    }

    [Theory]
    [InlineData("snr_db: 4\nframe_symbols: 1100\nreceivers: [{exchange: per-sn}, ep, {detector: mmse, exchange: gram}]")]
    [InlineData(Network + "receivers: [{detector: mmse, serving: user-centric, format: bfp8}]")]
    public async Task A_slow_chain_of_nodes_gives_the_counts_and_the_bytes_of_local_mode(string keys)
    {
        var yaml = $"{Small}{Frames}topology: chain\nsweep: {{receivers.*.passes: [3]}}\n{keys}\n";
        await using var cluster = new TestCluster(yaml + "link: {rate: 1Gbit, delay: 2ms}");

        AssertSame(await Runs.Local(yaml), await cluster.Finish(moreNodes: 4));
    }

    [Fact]
    public async Task A_lost_node_changes_no_count()
    {
        const string Yaml = "antennas: 8\nusers: 4\nclusters: 2\ncode: ldpc\nsnr_db: 9\n"
            + "receivers: [{detector: mmse, passes: 3}]\nstop: {min_frames: 50, max_frames: 50}\n";
        await using var cluster = new TestCluster(Yaml + "link: {rate: 4Mbit}");

        AssertSame(await Runs.Local(Yaml), await cluster.FinishWithTheSecondNodeReplaced());
    }

    [Fact]
    public async Task No_snr_makes_a_further_pass_lose_its_numbers()
    {
        // With more users than antennas, blocks fail at any SNR while LLRs are saturated. A NaN would spoil all bits.
        var points = await Runs.Local("""
            {antennas: 4, users: 6, clusters: 1, code: ldpc, mcs: 3, snr_db: [-100, 60, 300],
              stop: {min_frames: 2, max_frames: 2}, channel: {power_spread_db: 30},
              receivers: [mmse, {detector: ep, format: bfp8}, gmp, {detector: mmse, exchange: gram}],
              sweep: {receivers.*.passes: [1, 4]} }
            """);

        Assert.Contains(points, point => point is { SnrDb: 300, MeanPasses: > 1 });
        Assert.All(points.GroupBy(point => (point.Receiver, point.SnrDb), (_, same) => same.ToList()), same =>
            Assert.InRange(same[1].Counts.Ber, 0, same[0].Counts.Ber + 0.02));
    }

    [Fact]
    public void A_cluster_that_has_not_kept_a_slice_receives_the_same_again()
    {
        var scenario = ScenarioReader.Parse(
            Small + "csi: pilots\nadc_bits: 4\nreceivers: [{detector: mmse, passes: 2}]", "test");
        var active = new ActiveClusters(new(Experiment.Load(scenario), scenario.Receivers[0], snrDb: 0), [2]);
        var (cluster, fusion) = (new ClusterProcessor(active, 0), new FusionProcessor(active));
        var frame = fusion.NewFrame(7);
        fusion.Begin(frame, slice: 0).Step([cluster.Begin(7, slice: 0).Step().OnArrival]);
        Assert.Null(fusion.Decode(frame));
        var feedback = fusion.Begin(frame, slice: 0).Step([])[0].OnArrival;

        var kept = cluster.Begin(7, slice: 0, isFurtherPass: true).Step(feedback);
        cluster.Kept!.ForgetBefore(8);

        Assert.Equal(kept.Bytes, cluster.Begin(7, slice: 0, isFurtherPass: true).Step(feedback).Bytes);
    }

    private static void AssertSame(IReadOnlyList<PointResult> local, IReadOnlyList<PointResult> remote)
    {
        static PointResult WithoutDrops(PointResult point) => point with { Counts = point.Counts with { Drops = null } };
        Assert.All(local, point => Assert.InRange(point.MeanPasses!.Value, 1.1, 3));
        Assert.Equal(Runs.Counts(local.Select(WithoutDrops)), Runs.Counts(remote.Select(WithoutDrops)));
        Assert.Equal(
            local.Select(point => (point.MeanPasses, point.PayloadBytesPerVector)),
            remote.Select(point => (point.MeanPasses, point.PayloadBytesPerVector)));
    }
}
