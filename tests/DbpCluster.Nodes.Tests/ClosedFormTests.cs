using DbpCluster.Testing;
using MathNet.Numerics;

namespace DbpCluster.Nodes.Tests;

/// <summary>Whole runs against the textbook, and against the figures known for public channel files.</summary>
public class ClosedFormTests
{
    [Theory]
    [InlineData("qpsk", 4, 7)]
    [InlineData("16qam", 16, 14)]
    [InlineData("64qam", 64, 20)]
    [InlineData("256qam", 256, 26)]
    public async Task Uncoded_awgn_rates_match_the_closed_form(string modulation, int order, double snrDb)
    {
        var point = (await Runs.Local($$"""
            {antennas: 1, users: 1, clusters: 1, modulation: {{modulation}}, code: none, snr_db: {{snrDb}}, frame_symbols: 4096,
             channel: {model: awgn}, receivers: gmp, stop: {min_frames: 60, max_frames: 60} }
            """)).Single();

        var expected = GrayQamBer(order, Math.Pow(10, snrDb / 10));
        Assert.Equal(expected, point.Counts.Ber, 4 * Math.Sqrt(expected / point.Counts.Bits));
    }

    [Theory]
    [InlineData(8, 4, 8, "clusters: 1")]
    [InlineData(6, 6, 18, "clusters: 3, exchange: gram")]
    [InlineData(120, 16, -2, "clusters: 3, exchange: samples")]
    public async Task Centralized_zero_forcing_matches_its_closed_form_on_rayleigh_channels(
        int antennas, int users, double snrDb, string where)
    {
        var point = (await Runs.Local($$"""
            {antennas: {{antennas}}, users: {{users}}, clusters: 1, modulation: qpsk, code: none, snr_db: {{snrDb}},
             channel: {coherence: 1},
             receivers: [{detector: zf, {{where}} }], stop: {min_frames: 100, max_frames: 100} }
            """)).Single();

        var expected = Textbook.ZeroForcingBer(antennas, users, snrDb);
        Assert.Equal(expected, point.Counts.Ber, 4 * point.Counts.StandardError);
        Assert.Equal(1, point.Counts.Calibration!.Value, 0.03);
    }

    [Fact]
    public async Task With_pilots_mmse_stays_calibrated_and_loses_against_perfect_csi()
    {
        const string System = "snr_db: [0, 10], code: none, receivers: [mmse], stop: {min_frames: 10, max_frames: 10}";
        var (perfect, estimated) = (await Runs.Local($"{{{System}}}"), await Runs.Local($"{{{System}, csi: pilots}}"));

        Assert.All(estimated, point => Assert.Equal(1, point.Counts.Calibration!.Value, 0.15));
        Assert.All(perfect.Zip(estimated), pair => Assert.True(pair.Second.Counts.Ber > 1.2 * pair.First.Counts.Ber));
    }

    [SkippableFact]
    public async Task On_the_berlin_channel_plain_gmp_has_its_floor_and_the_cures_work()
    {
        var points = await Runs.Local($$"""
            {antennas: 32, users: 8, clusters: 2, code: none, snr_db: 14, stop: {min_frames: 100, max_frames: 100},
             channel: {model: file, path: '{{Repository.OutsideData("channels/BERLIN_UMa_NLOS.mat")}}', coherence: 1,
                       normalize: user},
             receivers: [gmp, {detector: gmp, transform: svd}, mmse, ep]}
            """);

        double[] expected = [1.8e-2, 2.4e-3, 2.6e-3, 8e-4];
        Assert.Equal(expected.Length, points.Count);
        Assert.All(expected.Zip(points), pair => Assert.Equal(1, pair.Second.Counts.Ber / pair.First, 0.2));
    }

    [SkippableFact]
    public async Task The_measured_channel_runs_and_mmse_is_calibrated_on_it()
    {
        var points = await Runs.Local($$"""
            {antennas: 76, users: 8, clusters: 2, snr_db: [0, 10], receivers: [mmse], stop: {min_frames: 20, max_frames: 20},
             channel: {model: file, path: '{{Repository.OutsideData("channels/channels_cali_new.mat")}}',
                       variable: no-indoor-a2c-chan-sci-cali} }
            """);

        Assert.True(points[1].Counts.UncodedBer < points[0].Counts.UncodedBer / 2);
        Assert.Equal(1, points[1].Counts.Calibration!.Value, 0.15);
    }

    // Cho and Yoon, IEEE Transactions on Communications 50(7), 2002.
    private static double GrayQamBer(int order, double snr)
    {
        var side = (int)Math.Sqrt(order);
        return Enumerable.Range(1, int.Log2(side)).Average(k => Enumerable.Range(0, side - (side >> k)).Sum(i =>
        {
            var share = (double)(i << (k - 1)) / side;
            var weight = ((int)share % 2 == 0 ? 1 : -1) * ((1 << (k - 1)) - Math.Floor(share + 0.5));
            return weight * SpecialFunctions.Erfc(((2 * i) + 1) * Math.Sqrt(1.5 * snr / (order - 1))) / side;
        }));
    }
}
