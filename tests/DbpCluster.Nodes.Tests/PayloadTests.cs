using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;

namespace DbpCluster.Nodes.Tests;

/// <summary>What the exchanges and formats send on the paper's system, and what the formats cost in SNR.</summary>
public class PayloadTests
{
    private const double N = 120, K = 16, C = 3, L = 16, T = 5;

    private static readonly Dictionary<string, double> BytesPerReal = new(
        Enumerable.Range(4, 13).Select(width => KeyValuePair.Create($"bfp{width}", ((3 * width) + 1) / 24.0)))
    {
        ["f32"] = 4,
        ["f16"] = 2,
    };

    [Theory]
    [InlineData("gmp, exchange: per-sn", 3 * N * K)]
    [InlineData("gmp, exchange: per-sn, transform: svd", 3 * C * K * K)]
    [InlineData("gmp, exchange: per-user", 3 * C * K)]
    [InlineData("mmse, exchange: per-user", 3 * C * K)]
    [InlineData("gmp, rounds: 2", 3 * C * K * 3)]
    [InlineData("gmp, rounds: 5", 3 * C * K * 9)]
    [InlineData("mmse, exchange: gram", C * ((2 * K) + (K * K / L)))]
    [InlineData("mmse, exchange: samples", 2 * N * (1 + (K / L)))]
    [InlineData("cg", C * ((4 * T * K) + (2 * K) + (K / L)))]
    [InlineData("admm", C * ((4 * T * K) - (2 * K) + (K / L)))]
    public async Task The_payload_is_the_formulas_in_f32_and_within_five_percent_of_it_in_every_format(string detector, double reals)
    {
        var receivers = BytesPerReal.Keys.Select(format => $"{{name: {format}, format: {format}, detector: {detector}}}");
        var points = await Runs.Local($"snr_db: 0\nstop: {{max_frames: 1}}\nreceivers: [{string.Join(", ", receivers)}]");

        Assert.Equal(15, points.Count);
        Assert.All(points, point => Assert.InRange(
            point.PayloadBytesPerVector!.Value / (reals * BytesPerReal[point.Receiver]), 1, point.Receiver == "f32" ? 1 : 1.05));
    }

    // On the carrier a frame's slices differ in their bytes per vector. In both cases blocks fail at once, so the rule stops
    // each point at 10 frames, while later ones are under way.
    [Theory]
    [InlineData("antennas: 64, users: 8, carrier: {prbs: 24, csi_block: 47x1}, receivers: [{detector: mmse, exchange: gram}]")]
    [InlineData("antennas: 16, users: 8, clusters: 2, channel: correlated, snr_db: 60, receivers: [{format: bfp4, rounds: 3}]")]
    public async Task Payload_and_clipped_values_are_those_of_the_counted_frames_alone(string keys)
    {
        async Task<PointResult> Run(string stop, int threads) =>
            (await Runs.Local($"{{<<: {{snr_db: -20}}, {keys}, stop: {{min_frames: 10, {stop}}} }}", threads)).Single();
        var (exact, early) = (await Run("max_frames: 10", threads: 1), await Run("block_errors: 1", threads: 4));

        Assert.Equal((10, exact.Vectors, exact.ClippedValues), (early.Counts.Frames, early.Vectors, early.ClippedValues));
        Assert.Equal(exact.Links, early.Links);
        Assert.Equal(keys.Contains("bfp4", StringComparison.Ordinal), early.ClippedValues > 0);
    }

    // All three see the same frames, so their differences are known far better than each one's SNR.
    [Theory]
    [InlineData("conv", 0, "[0, 1]")]
    [InlineData("conv", 20, "[12, 13]")]
    [InlineData("none", 0, "[9, 10]")]
    [InlineData("none", 20, "[18.5, 20]")]
    public async Task Per_user_gmp_loses_at_most_a_twentieth_of_a_decibel_in_f16_and_a_tenth_in_bfp8(
        string code, int spreadDb, string snrDb)
    {
        var points = await Runs.Local($$"""
            code: {{code}}
            snr_db: {{snrDb}}
            channel: {power_spread_db: {{spreadDb}} }
            stop: {min_frames: 20, max_frames: 20}
            receivers:
              - {name: f32, exchange: per-user}
              - {name: f16, exchange: per-user, format: f16}
              - {name: bfp8, exchange: per-user, format: bfp8}
            """);
        double SnrOf(string format) =>
            TargetCrossing.Of(points.Where(point => point.Receiver == format), Target.Ber(1e-3))!.SnrDb;

        Assert.Equal(SnrOf("f32"), SnrOf("f16"), 0.05);
        Assert.Equal(SnrOf("f32"), SnrOf("bfp8"), 0.1);
        Assert.InRange(3 * N * K * sizeof(float) / points[^1].PayloadBytesPerVector!.Value, 150, 155);
    }
}
