using DbpCluster.Emulation.Results;

namespace DbpCluster.Nodes.Tests;

/// <summary>Whole runs of a downlink: its bytes, its air, and its counts through modes and faults.</summary>
public class DownlinkTests
{
    // In the tree, 1 and 2 send to 4, 0 sends to 3, and 3 and 4 send to fusion.
    private const string Small = "direction: downlink\nantennas: 24\nusers: 4\nclusters: [6, 5, 4, 5, 4]\nsnr_db: 3\n";
    private const int K = 4, L = 16, Q = 4;

    private static readonly Dictionary<string, int[]> AntennasCarried = new()
    {
        ["star"] = [6, 5, 4, 5, 4],
        ["chain"] = [6, 11, 15, 20, 24],
        ["tree"] = [6, 5, 4, 11, 13],
    };

    [Theory]
    [InlineData("symbols", 0, 0, K * Q / 8, 0)]
    [InlineData("gram", 4 * K * K / L, 0, 4 * 2 * K, 0)]
    [InlineData("samples", 0, 4.0 * 2 * K / L, 0, 4 * 2)]
    public async Task Each_link_carries_exactly_its_formula_on_every_shape(
        string exchange, double up, double upPerAntenna, double down, double downPerAntenna)
    {
        var (log, precoders) =
            (new Recorder(), AntennasCarried.Keys.Select(shape => $"{{name: {shape}, topology: {shape}, exchange: {exchange}}}"));
        var scenario = $"{Small}stop: {{max_frames: 3}}\nprecoders: [{string.Join(", ", precoders)}]";

        var points = await Runs.Local(scenario, sink: log);

        foreach (var (point, curve) in points.Zip(Runs.Of(scenario).Sweep.Curves))
        {
            var expected = AntennasCarried[point.Receiver]
                .Select(antennas => (up + (upPerAntenna * antennas), down + (downPerAntenna * antennas))).ToList();
            var formula = TrafficFormula.Of(curve.Scenario, curve.Receiver);
            Assert.Equal(expected, point.Links.Select(
                link => (point.PerVector(link.UpPayload)!.Value, point.PerVector(link.DownPayload)!.Value)));
            Assert.Equal(expected, formula.Up.Zip(formula.Down));
            Assert.Equal(point.Links, log.Totals(point));
            Assert.Equal(points[0].Counts.UncodedBitErrors, point.Counts.UncodedBitErrors, 2.0);
        }
    }

    [Fact]
    public async Task Over_TCP_the_counts_are_local_modes_and_the_airs_bytes_are_in_lines_of_their_own()
    {
        const string Scenario = Small + """
            topology: tree
            carrier: {prbs: 2, csi_block: [5, 6]}
            channel: {model: tdl, speed_kmh: 30}
            csi: pilots
            code: ldpc
            stop: {min_frames: 12, max_frames: 12}
            precoders:
              - mmse
              - {precoder: zf, exchange: gram, format: bfp8, topology: chain}
              - {precoder: mrt, exchange: samples, format: f16}
            """;
        await using var cluster = new TestCluster(Scenario);

        var points = await cluster.Finish(moreNodes: 5);

        Assert.Equal(Runs.Counts(await Runs.Local(Scenario, threads: 3)), Runs.Counts(points));
        Assert.All(points, point => Assert.Equal(point.Links, cluster.Fusion.Totals(point)));
        var air = cluster.Fusion.Links.Where(line => line.Direction == LinkDirection.Air && line.Point == points[0].Id)
            .ToLookup(line => line.Link);
        foreach (var (link, totals) in points[0].Links.Index())
        {
            // A complex value a user and vector, and a K×K matrix for each of a slot's 10 blocks.
            var (payload, wire) =
                (air[$"cluster-{link}"].Sum(line => line.PayloadBytes), air[$"cluster-{link}"].Sum(line => line.WireBytes));
            Assert.Equal(12 * 8 * ((288 * K) + (10 * K * K)), payload);
            Assert.InRange(wire!.Value, payload, 1.1 * payload);
            Assert.True(totals.UpWire < payload / 4, $"{totals.UpWire} bytes went up, where only heartbeats and gossip should.");
        }
    }

    [Fact]
    public async Task A_spare_takes_over_a_lost_relay_and_the_counts_are_unchanged()
    {
        const string Scenario = "direction: downlink\nantennas: 12\nusers: 4\nclusters: 2\ntopology: chain\nsnr_db: 6\n"
            + "precoders: [{exchange: gram}]\nstop: {min_frames: 60, max_frames: 60}\n";
        await using var cluster = new TestCluster(Scenario + "link: {rate: 2Mbit}");

        var points = await cluster.FinishWithTheSecondNodeReplaced();

        Assert.Contains(cluster.Fusion.Nodes, change => change is { Change: NodeChange.Lost, Link: "cluster-1" });
        Assert.Equal(Runs.Counts(await Runs.Local(Scenario)), Runs.Counts(points));
        Assert.Equal(2 * 4 * ((K * K / L) + (2 * K)), points[0].PayloadBytesPerVector);
    }

    [Theory]
    [InlineData("csi: pilots")]
    [InlineData("channel: {power_spread_db: 10}")]
    [InlineData("csi: pilots\ncarrier: {prbs: 2}\nchannel: tdl")]
    [InlineData("carrier: {prbs: 2, csi_block: [6, 12]}\nchannel: {model: tdl, speed_kmh: 50}")]
    public async Task Users_beliefs_are_calibrated_with_estimates_drift_and_rounding(string keys)
    {
        var points = await Runs.Local(Small.Replace("snr_db: 3", "snr_db: 15") + keys + """

            stop: {min_frames: 20, max_frames: 20}
            precoders: [mrt, mmse, {precoder: zf, exchange: gram, format: bfp6}, {precoder: zf, exchange: samples, format: bfp6}]
            """);

        Assert.All(points, point => Assert.Equal(1, point.Counts.Calibration!.Value, 0.05));
    }
}
