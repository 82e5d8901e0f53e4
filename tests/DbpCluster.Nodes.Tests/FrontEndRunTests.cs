namespace DbpCluster.Nodes.Tests;

/// <summary>Whole runs with interference and converters.</summary>
public class FrontEndRunTests
{
    private const string Small = "antennas: 24\nusers: 4\nclusters: 2\ncode: none\n";
    private const string Slot = "carrier: {prbs: 2, csi_block: [3, 12]}\nchannel: tdl\n";

    [Theory]
    [InlineData("csi: pilots\ninterference: {count: 3, inr_db: 20}")]
    [InlineData("csi: pilots\nadc_bits: 3")]
    [InlineData(Slot + "interference: {count: 3, inr_db: 20}")]
    [InlineData(Slot + "csi: pilots\ninterference: {count: 2, inr_db: 10}\nadc_bits: 4")]
    public async Task Beliefs_are_calibrated_with_pilots_and_on_a_carrier(string keys)
    {
        var points = await Runs.Local($"{Small}{keys}\nsnr_db: [0, 12]\nstop: {{min_frames: 40, max_frames: 40}}\n"
            + "receivers: [{detector: mmse, covariance: known}]");

        Assert.All(points, point => Assert.Equal(1, point.Counts.Calibration!.Value, 0.05));
    }

    // Whitening away J strong interferers leaves N − J dimensions, in each of which H is still Rayleigh.
    [Fact]
    public async Task Strong_interferers_cost_a_cluster_one_antenna_each()
    {
        const string Rest = "users: 4\nclusters: 1\ncode: none\nsnr_db: 12\nchannel: {coherence: 1}\nreceivers: [zf]\n"
            + "stop: {min_frames: 40, max_frames: 40}\n";

        var jammed = (await Runs.Local(Rest + "antennas: 12\ninterference: {count: 5, inr_db: 80}"))[0].Counts;

        var smaller = (await Runs.Local(Rest + "antennas: 7"))[0].Counts;
        Assert.Equal(smaller.Ber, jammed.Ber, 4 * double.Hypot(smaller.StandardError, jammed.StandardError));
    }

    [Theory]
    [InlineData("")]
    [InlineData(Slot + "csi: pilots\n")]
    public async Task A_front_end_that_adds_nothing_changes_no_count(string keys)
    {
        var scenario = $"{Small}{keys}snr_db: 6\nstop: {{max_frames: 4}}\n";

        var plain = await Runs.Local(scenario);

        Assert.Equal(Runs.Counts(plain), Runs.Counts(await Runs.Local(scenario + "adc_bits: ideal\ninterference: {count: 0}")));
        var faint = await Runs.Local(scenario + "adc_bits: 16\ninterference: {inr_db: -100}");
        Assert.Equal(plain[0].Counts.UncodedBitErrors, faint[0].Counts.UncodedBitErrors, 0.01 * plain[0].Counts.UncodedBitErrors);
    }

    [Theory]
    [InlineData("adc_bits: 1")]
    [InlineData("interference: {count: 2, inr_db: 100}\ncsi: pilots")]
    [InlineData("interference: {count: 30, inr_db: 100}\nadc_bits: 1\ncsi: pilots")]
    [InlineData(Slot + "interference: {count: 30, inr_db: 100}\nadc_bits: 1\ncsi: pilots")]
    public async Task No_extreme_gives_a_NaN_in_any_detector(string keys)
    {
        var points = await Runs.Local($"{Small}{keys}\nsnr_db: [0, 300]\nstop: {{max_frames: 1}}\n"
            + "receivers: [gmp, mrc, zf, lama, ep, cd, cg, admm, "
            + "{detector: mmse, whiten: false}, {detector: mmse, exchange: gram}]");

        // A NaN would be discarded as an erasure, so every belief must have been counted.
        Assert.All(points, point => Assert.Equal(point.Counts.UncodedBits / 4, point.Counts.BeliefCount));
        Assert.All(points, point => Assert.True(double.IsFinite(point.Counts.Calibration!.Value)));
    }

    [Fact]
    public async Task Over_TCP_and_after_a_lost_node_the_counts_are_local_modes()
    {
        const string Scenario = Small + Slot + "csi: pilots\nsnr_db: 6\ninterference: {count: 2, inr_db: 10}\n"
            + "receivers: [{detector: ep, adc_bits: 3}]\nstop: {min_frames: 40, max_frames: 40}\n";
        await using var cluster = new TestCluster(Scenario + "link: {rate: 2Mbit}");

        var points = await cluster.FinishWithTheSecondNodeReplaced();

        Assert.Contains(cluster.Fusion.Nodes, change => change.Change == Emulation.Results.NodeChange.Lost);
        Assert.Equal(Runs.Counts(await Runs.Local(Scenario, threads: 3)), Runs.Counts(points));
    }
}
