using System.Numerics;
using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using MathNet.Numerics;

namespace DbpCluster.Nodes.Tests;

/// <summary>Whole runs with layers, a panel, and channel knowledge that has aged.</summary>
public class LayerTests
{
    private const string Panel = "model: cdl, array: {rows: 4, columns: 8, polarizations: 2, pattern: 38.901}";

    [Fact]
    public async Task On_rayleigh_four_users_of_two_layers_have_the_uncoded_ber_of_eight_users()
    {
        const string Rest = "antennas: 24, code: none, snr_db: 6, receivers: [mmse], stop: {min_frames: 100, max_frames: 100}";

        var (layered, plain) = (
            (await Runs.Local($"{{users: 4, layers: 2, {Rest}}}"))[0].Counts,
            (await Runs.Local($"{{users: 8, seed: 2, {Rest}}}"))[0].Counts);

        Assert.Equal((plain.Bits, plain.Blocks), (layered.Bits, 2 * layered.Blocks));
        Assert.Equal(plain.UncodedBer, layered.UncodedBer, 4 * double.Hypot(plain.StandardError, layered.StandardError));
    }

    [Theory]
    [InlineData("receivers: [gmp, {rounds: 2, format: bfp8, topology: tree}, cg, admm, cd, mrc, zf, "
        + "{detector: mmse, exchange: gram}, {detector: ep, exchange: sequential, topology: chain}, "
        + "{detector: lama, exchange: samples}], interference: {count: 1}, adc_bits: 6")]
    [InlineData("direction: downlink, precoders: [mmse, mrt, {precoder: zf, exchange: gram, format: bfp8, topology: chain}, "
        + "{exchange: samples, topology: tree}]")]
    public async Task Every_detector_precoder_exchange_and_shape_works_with_layers(string keys)
    {
        var points = await Runs.Local(ThreeLayers(keys));

        Assert.All(points, point => Assert.InRange(point.Counts.UncodedBer, 0.01, 0.35));
        Assert.All(points, point => Assert.Equal(8, point.Counts.Blocks));
    }

    [Fact]
    public async Task The_counts_are_the_same_on_any_threads_and_over_tcp()
    {
        var scenario = ThreeLayers("receivers: [{detector: mmse, topology: chain}], sweep: {direction: [uplink, downlink]}");
        await using var cluster = new TestCluster(scenario);

        var points = await cluster.Finish(moreNodes: 3);

        Assert.Equal(Runs.Counts(await Runs.Local(scenario, threads: 1)), Runs.Counts(points));
    }

    [Fact]
    public async Task Clusters_of_whole_columns_lose_nothing_against_one_cluster()
    {
        var points = await Runs.Local($$"""
            {antennas: 64, users: 4, layers: 2, clusters: 4, code: none, csi: pilots, snr_db: 5, carrier: {prbs: 2},
             channel: { {{Panel}}, speed_kmh: 50}, stop: {min_frames: 3, max_frames: 3},
             receivers: [{detector: mmse, exchange: gram}, {detector: mmse, clusters: 1}]}
            """);

        Assert.Equal(points[1].Counts.UncodedBitErrors, points[0].Counts.UncodedBitErrors, 2.0);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(100)]
    public async Task With_pilots_mmse_is_calibrated_on_a_panel_for_all_profiles(int speed)
    {
        var points = await Runs.Local($$"""
            {antennas: 64, users: 8, layers: 2, clusters: 4, code: none, csi: pilots, snr_db: [0, 20],
             carrier: {prbs: 8, csi_block: [4, 12]}, channel: { {{Panel}}, speed_kmh: {{speed}} },
             receivers: [{detector: mmse, exchange: gram}], sweep: {channel.profile: [A, B, C, D, E]},
             stop: {min_frames: 10, max_frames: 10} }
            """);

        Assert.Equal(10, points.Count);
        Assert.All(points, point => Assert.Equal(1, point.Counts.Calibration!.Value, 0.15));
    }

    // With H = ρ·Ĥ + E, a user hears its own stream with the power ρ²(N − K), and the others with (1 − ρ²)(K − 1).
    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(8)]
    public void With_aged_knowledge_zero_forcing_leaves_the_interference_that_jakess_correlation_gives(int speed)
    {
        var experiment = Experiment.Load(ScenarioReader.Parse($$"""
            {antennas: 64, users: 8, direction: downlink, clusters: 1, carrier: {prbs: 2}, precoders: [zf],
             channel: {model: tdl, speed_kmh: {{speed}} } }
            """, "s.yaml"));
        var point = new Point(experiment, experiment.Scenario.Receivers[0], snrDb: 80);
        var active = ActiveClusters.Whole(point);
        var (cluster, fusion) = (new ClusterProcessor(active, 0), new FusionProcessor(active));
        var ratios = new List<double>();

        for (var frame = 0; frame < 30; frame++)
        {
            var (state, sent) = (fusion.NewFrame(frame), experiment.Frames[frame]);
            var (atFusion, beliefs) = (fusion.Begin(state, slice: 0), state.Beliefs);
            atFusion.Step([cluster.Begin(frame, slice: 0).Step(atFusion.Step([])[0].OnArrival).OnArrival]);
            ratios.AddRange(sent.Labels.Select((label, at) => Math.Pow(Complex.Abs(
                (new Complex(beliefs.WeightedMean[2 * at], beliefs.WeightedMean[(2 * at) + 1]) / beliefs.Precision[at])
                - experiment.Scenario.Constellation.Points[label]), 2)));
        }

        var kept = Math.Pow(SpecialFunctions.BesselJ(0, 2 * Math.PI * speed / 3.6 * 3.5e9 / 299_792_458 * 5e-3), 2);
        Assert.Equal(1, ratios.Average() / ((1 - kept) * 7 / (kept * 56)), 0.1);
    }

    [Theory]
    [InlineData("model: tdl")]
    [InlineData(Panel)]
    [InlineData(Panel + ", profile: D")]
    public async Task With_aged_knowledge_the_users_stay_calibrated_and_fast_ones_lose_most(string channel)
    {
        var points = await Runs.Local($$"""
            {antennas: 64, users: 4, layers: 2, clusters: 2, direction: downlink, code: none, snr_db: 20, carrier: {prbs: 2},
             channel: { {{channel}}, speed_kmh: [3, 3, 30, 120]}, stop: {min_frames: 20, max_frames: 20},
             sweep: {csi: [perfect, pilots]},
             precoders: [mmse, {precoder: zf, exchange: gram}, {exchange: samples}]}
            """);

        Assert.All(points, point => Assert.Equal(1, point.Counts.Calibration!.Value, 0.15));
        Assert.All(points, point => Assert.True(point.Counts.UserBitErrors[3] > point.Counts.UserBitErrors.Take(2).Max()));
    }

    [Theory]
    [InlineData("receivers: [zf]")]
    [InlineData("direction: downlink, precoders: [zf]")]
    public async Task A_fast_line_of_sight_does_not_turn_the_symbols_of_a_user_who_stands_still(string keys)
    {
        var points = await Runs.Local($$"""
            {antennas: 32, users: 2, clusters: 1, {{keys}}, csi_age: 0, code: none, modulation: 64qam, snr_db: 25,
             carrier: {prbs: 2}, channel: {model: tdl, profile: D, speed_kmh: [0, 120]}, stop: {max_frames: 5} }
            """);

        Assert.Equal(0, points[0].Counts.UserBitErrors[0]);
        Assert.NotEqual(0, points[0].Counts.UserBitErrors[1]);
    }

    [Fact]
    public async Task At_speed_0_the_age_changes_nothing()
    {
        var points = await Runs.Local("""
            {antennas: 16, users: 2, layers: 2, direction: downlink, snr_db: 3, csi: pilots, carrier: {prbs: 1}, channel: cdl,
             stop: {max_frames: 3}, precoders: [{exchange: gram}], sweep: {csi_age: [0, 1s]}}
            """);

        Assert.Single(Runs.Counts(points).Distinct());
        Assert.NotEqual(0, points[0].Counts.UncodedBitErrors);
    }

    // One user with two antennas, served by matched filters. Without noise, only a joint filter can separate its layers.
    [Fact]
    public async Task In_a_downlink_a_user_separates_its_own_layers()
    {
        const string Rest =
            "antennas: 6, clusters: 1, direction: downlink, snr_db: 40, code: none, precoders: [mrt], stop: {max_frames: 20}";

        var (layered, apart) = (await Runs.Local($"{{users: 1, layers: 2, {Rest}}}"), await Runs.Local($"{{users: 2, {Rest}}}"));

        Assert.Equal((0, 1), (layered[0].Counts.UncodedBitErrors, Math.Round(layered[0].Counts.Calibration!.Value, 1)));
        Assert.InRange(apart[0].Counts.UncodedBer, 0.05, 0.5);
    }

    // Its clusters split a column of the panel, and a crossed pair.
    private static string ThreeLayers(string keys) => $$"""
        {antennas: 24, users: 2, layers: 3, clusters: [10, 7, 7], code: ldpc, mcs: 5, csi: pilots, snr_db: 4,
         carrier: {prbs: 2, csi_block: [5, 6]}, stop: {min_frames: 4, max_frames: 4},
         channel: {model: cdl, profile: B, speed_kmh: [3, 20], array: {rows: 2, polarizations: 2} }, {{keys}} }
        """;
}
