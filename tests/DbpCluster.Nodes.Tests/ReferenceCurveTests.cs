using System.Globalization;
using DbpCluster.Arrays.Storage;
using DbpCluster.Testing;

namespace DbpCluster.Nodes.Tests;

/// <summary>Whole runs of the paper's system against the NumPy reference's error rates.</summary>
public class ReferenceCurveTests
{
    private static readonly ILookup<string, string[]> Curves = File.ReadLines(Repository.PathOf("tests", "Reference", "curves.csv"))
        .Skip(1).Select(line => line.Split(',')).ToLookup(row => string.Join(',', row[..4]));

    public static TheoryData<string> Names => [.. Curves.Select(curve => curve.Key)];

    public static TheoryData<string> TopologyRows =>
        [.. File.ReadLines(Repository.PathOf("tests", "Reference", "topology-curves.csv")).Skip(1)];

    public static TheoryData<int> RadioRows => [.. Enumerable.Range(0, ReferenceRow.Read("radio-curves.csv").Count)];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Error_rates_match_within_four_standard_errors_and_beliefs_are_calibrated(string curve)
    {
        var rows = Curves[curve].ToList();
        var (detector, clusters, rounds, code) = (rows[0][0], rows[0][1].Replace('+', ','), rows[0][2], rows[0][3]);

        // Forty frames measure the calibration to about 0.003, which cannot place a value that is just inside its bound.
        var frames = rows.Any(row => Math.Abs(Number(row[7]) - 1) > 0.02) ? 400 : 40;
        var points = await Runs.Local($$"""
            clusters: [{{clusters}}]
            code: {{code}}
            snr_db: [{{string.Join(", ", rows.Select(row => row[4]))}}]
            receivers: [{detector: {{detector}} {{(rounds == "" ? "" : $", rounds: {rounds}")}} }]
            stop: {min_frames: {{frames}}, max_frames: {{frames}} }
            """);

        Assert.Equal(rows.Count, points.Count);
        foreach (var (row, point) in rows.Zip(points))
        {
            var (ber, error, calibration) = (Number(row[5]), Number(row[6]), Number(row[7]));
            Assert.Equal(ber, point.Counts.Ber, 4 * double.Hypot(error, point.Counts.StandardError));
            Assert.Equal(1, point.Counts.Calibration!.Value, 0.03);
            Assert.Equal(calibration, point.Counts.Calibration.Value, 0.02);
        }
    }

    [Theory]
    [MemberData(nameof(TopologyRows))]
    public async Task Detectors_that_listen_match_within_four_standard_errors(string line)
    {
        var row = line.Split(',');
        var keys = new[] { "exchange", "topology", "rounds" }.Zip(row[3..6]).Where(key => key.Second != "");

        var point = (await Runs.Local($$"""
            {clusters: {{row[1]}}, snr_db: {{row[2]}}, code: none, stop: {min_frames: 24, max_frames: 24},
             receivers: [{detector: {{row[0]}} {{string.Concat(keys.Select(key => $", {key.First}: {key.Second}"))}} }]}
            """)).Single();

        Assert.Equal(Number(row[6]), point.Counts.Ber, 4 * double.Hypot(Number(row[7]), point.Counts.StandardError));
        Assert.Equal(Number(row[8]), point.Counts.Calibration!.Value, 0.02);
    }

    [Theory]
    [MemberData(nameof(RadioRows))]
    public async Task Front_ends_and_precoders_match_within_four_standard_errors(int number)
    {
        var row = ReferenceRow.Read("radio-curves.csv")[number];
        var keys = row.Text("precoder") != "" ? $"direction: downlink, precoders: [{row.Text("precoder")}]"
            : row.Text("adc_bits") != "" ? $"adc_bits: {row.Text("adc_bits")}, receivers: [mmse]"
            : $"interference: {{count: {row.Text("interferers")}, inr_db: {row.Text("inr_db")}}}, "
                + $"receivers: [{{detector: mmse, whiten: {row.Text("whiten")}}}]";

        var counts = (await Runs.Local($$"""
            {clusters: {{row.Text("clusters")}}, snr_db: {{row.Text("snr_db")}}, code: none, channel: {coherence: 1},
             stop: {min_frames: 32, max_frames: 32}, {{keys}} }
            """)).Single().Counts;

        Assert.Equal(row["ber"], counts.Ber, 4 * double.Hypot(row["standard_error"], counts.StandardError));
        Assert.Equal(row["calibration"], counts.Calibration!.Value, 0.02);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
