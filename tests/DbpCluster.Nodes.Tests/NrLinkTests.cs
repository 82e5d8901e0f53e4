using DbpCluster.Arrays;
using DbpCluster.Arrays.Files;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Testing;

namespace DbpCluster.Nodes.Tests;

/// <summary>Whole runs of an NR uplink: against Sionna's error rates, and against each other.</summary>
public class NrLinkTests
{
    private const double AllowedLossDb = 0.2;

    private static readonly List<ReferenceRow> Awgn = ReferenceRow.Read("nr", "bler-awgn.csv");
    private static readonly List<ReferenceRow> Mimo = ReferenceRow.Read("nr", "bler-mimo.csv");

    public static TheoryData<int> AwgnRows => [.. Enumerable.Range(0, Awgn.Count)];

    public static TheoryData<int> MimoRows => [.. Enumerable.Range(0, Mimo.Count)];

    [Theory]
    [MemberData(nameof(AwgnRows))]
    public async Task Without_fading_the_decoder_is_within_a_fifth_of_a_db_of_sum_product(int at)
    {
        var row = Awgn[at];
        var (same, higher) =
            await AtAndAbove(row, row["esn0_db"], frames: 200, "antennas: 1, channel: awgn, frame_symbols: 1728");
        var variance = row["uncoded_ber"] * (1 - row["uncoded_ber"]);
        Assert.Equal(
            row["uncoded_ber"], same.UncodedBer, 4 * Math.Sqrt((variance / row["uncoded_bits"]) + (variance / same.UncodedBits)));
        Assert.InRange(higher.Bler, 0, row["bler"]);
    }

    [Theory]
    [MemberData(nameof(MimoRows))]
    public async Task On_tdl_and_cdl_the_link_is_within_a_fifth_of_a_db_of_sionnas(int at)
    {
        const int Frames = 100;
        var (row, name) = (Mimo[at], Mimo[at].Text("channel"));
        var (same, higher) = await AtAndAbove(row, row["snr_db"], Frames, $$"""
            antennas: 32, users: 8, clusters: 1, carrier: {prbs: 12},
            channel: {model: {{name[..3]}}, profile: {{name[^1]}}, delay_spread: {{row["delay_spread_ns"]}}ns {{(name[0] == 'C' ? ", sector: 0" : "")}} }
            """);

        // Our draws scatter as the reference's do.
        Assert.Equal(
            row["uncoded_ber"], same.UncodedBer, 4 * row["uncoded_ber_stderr"] * Math.Sqrt(1 + (row["channel_draws"] / Frames)));
        Assert.InRange(higher.Bler, 1e-9, row["bler"]);
    }

    [Theory]
    [InlineData("tdl", 3)]
    [InlineData("tdl", 100)]
    [InlineData("cdl", 3)]
    [InlineData("cdl", 100)]
    public async Task With_pilots_mmse_is_calibrated_for_narrow_and_wide_blocks(string model, int speed)
    {
        var points = await Runs.Local($$"""
            {antennas: 32, users: 8, clusters: 2, code: none, csi: pilots, snr_db: [0, 20], carrier: {prbs: 4},
             channel: {model: {{model}}, speed_kmh: {{speed}} }, receivers: [{detector: mmse, exchange: gram}],
             sweep: {carrier.csi_block: [1, 12, 48]}, stop: {min_frames: 20, max_frames: 20} }
            """);
        Assert.Equal(6, points.Count);
        Assert.All(points, point => Assert.Equal(1, point.Counts.Calibration!.Value, 0.15));
    }

    [Theory]
    [InlineData("{model: cdl, speed_kmh: 60}")]
    [InlineData("{model: file, path: 'PATH', axes: [sample, subcarrier, antenna, user]}")]
    public async Task Every_exchange_and_shape_has_the_same_counts_on_any_threads_and_over_tcp(string channel)
    {
        using var folder = new TempFolder();
        using (var writer = ArrayWriter.Create(folder.PathOf("h.npz"), new OutputArray("H", OutputType.Float32, 3, 30, 18, 4)))
        {
            writer.Append("H", Enumerable.Range(0, 3 * 30 * 72).Select(
                at => MathF.Sin((at % 72 * (at % 72)) + (0.03f * (at / 72)))).ToArray().AsSpan());
            writer.Complete();
        }

        var scenario = $$"""
            {antennas: 18, users: 3, clusters: [9, 5, 4], code: ldpc, mcs: 12, csi: pilots, snr_db: 2,
             carrier: {prbs: 2, csi_block: [5, 6]},
             channel: {{channel.Replace("PATH", folder.PathOf("h.npz"), StringComparison.Ordinal)}},
             stop: {min_frames: 6, max_frames: 6},
             receivers: [gmp, {rounds: 2, format: bfp8, topology: tree}, {detector: ep, exchange: sequential, topology: chain},
               cg, admm, cd, mrc, zf, {detector: lama, exchange: samples, topology: chain},
               {detector: mmse, exchange: gram}, {detector: mmse, clusters: 1}]}
            """;
        await using var cluster = new TestCluster(scenario);
        var points = await cluster.Finish(moreNodes: 3);

        Assert.Equal(Runs.Counts(await Runs.Local(scenario, threads: 1)), Runs.Counts(points));
        Assert.Equal(Runs.Counts(await Runs.Local(scenario, threads: 3)), Runs.Counts(points));
        Assert.All(points, point => Assert.InRange(point.Counts.UncodedBer, 0.01, 0.35));

        // Any partition has the same frames, and the Gram matrix of each of the 5 × 2 blocks crosses once.
        Assert.Equal(points[^1].Counts.UncodedBitErrors, points[^2].Counts.UncodedBitErrors, 2.0);
        Assert.Equal(4 * 3 * (6 + (9 * 10 / 288.0)), points[^2].PayloadBytesPerVector!.Value, 1e-9);
    }

    private static async Task<(ErrorCounts Same, ErrorCounts Higher)> AtAndAbove(
        ReferenceRow row, double snrDb, int frames, string keys)
    {
        var points = await Runs.Local($$"""
            { {{keys}}, code: ldpc, mcs_table: {{row["mcs_table"]}}, mcs: {{row["mcs_index"]}}, receivers: [mmse],
             snr_db: [{{snrDb}}, {{snrDb + AllowedLossDb}}], stop: {min_frames: {{frames}}, max_frames: {{frames}} } }
            """);
        Assert.Equal(row["tbs"], points[0].Counts.Bits / points[0].Counts.Blocks);
        return (points[0].Counts, points[1].Counts);
    }
}
