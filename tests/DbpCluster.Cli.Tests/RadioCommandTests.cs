using System.Numerics;
using System.Text.Json.Nodes;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;
using static DbpCluster.Cli.Tests.Cluster.RunOnDisk;
using static DbpCluster.Cli.Tests.UserFiles;

namespace DbpCluster.Cli.Tests;

/// <summary>The commands with a front end, and in a downlink.</summary>
public sealed class RadioCommandTests : IDisposable
{
    private const string Down = "s.yaml --set direction=downlink";

    private readonly TempFolder _folder = new();

    public RadioCommandTests() => _folder.Write("s.yaml", "{antennas: 12, users: 4, clusters: 2, snr_db: [6, 12], code: none}");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_downlinks_columns_budget_and_traffic_leave_the_air_out()
    {
        _folder.Write("d.yaml", """
            {antennas: 12, users: 4, clusters: 2, snr_db: 9, direction: downlink, symbol_rate: 28e6,
             precoders: [{name: ours, precoder: zf, exchange: gram}], budget: {link: 10Gbit, fusion_link: 10Gbit}}
            """);
        await Run("run d.yaml --mode local --frames 2 --out run");
        await Run("run d.yaml --mode local --frames 3 --out run --resume");

        // Each link has 4 bytes a vector up and 32 down. An OFDM symbol has 1,000 vectors.
        var row = Folder("run").Rows.Single();
        Assert.Equal("ours zf downlink 3 no", Cells(row, "receiver detector direction frames fits"));
        Assert.Equal(2 * 36, Number(row["payload_bytes_per_vector"]));
        Assert.Equal(2 * 32 * 8 * 0.028, Number(row["fusion_gbit_per_s"]), 1e-6);
        Assert.Equal(36 * 8 * 1000 / 10e3, Number(row["modelled_latency_us"]), 1e-6);
        var traffic = JsonNode.Parse(await Run("traffic run --json"))!;
        Assert.Equal(3 * 256 * 2 * 36, (long)traffic["total"]!["payload_bytes"]!);
        Assert.Equal(2 * 36, (double)traffic["receivers"]![0]!["demand"]!["formula_bytes_per_vector"]!);
        Assert.Equal(3 * 256 * 2 * (32 + 8), (long)traffic["air"]!["payload_bytes"]!);
    }

    [Fact]
    public async Task A_plan_for_a_downlink_weighs_precoders_and_its_best_runs()
    {
        var plan =
            JsonNode.Parse(await Run($"plan {Down} --ber 1e-2 --link 3Gbit --topologies star --frames 6 --json --out plan"))!;
        await Run("run plan/best.yaml --mode local --out best");

        // Four precoders, each with its labels and with two exchanges in 15 formats, and admm with four numbers of iterations.
        Assert.Equal((4 * (1 + (2 * 15))) + (4 * 15), plan["candidates"]!.AsArray().Count);
        Assert.Equal(("symbols", "gram"), ((string)plan["front"]![0]!["exchange"]!, (string)plan["best"]!["exchange"]!));
        Assert.Equal(
            (double)plan["best"]!["snr_db"]!, Number(Folder("best").Table("summary.csv").Single()["snr_db_at_target"]), 1e-4);
    }

    [Fact]
    public async Task Exported_frames_are_whitened_by_cluster_and_score_what_a_run_counts()
    {
        const string System = "s.yaml --frames 4 --set interference.count=2 --set interference.inr_db=15 --set adc_bits=4";
        await Run($"run {System} --set receivers=mmse --mode local --out run");
        await Run($"frames {System} --out f.npz");
        await Run("detect f.npz --modulation 16qam --clusters 2 --detector mmse --out ours.npz");
        await Run("score f.npz ours.npz --out scored");

        Assert.Equal(Folder("run").Rows.Select(row => row["bit_errors"]), Folder("scored").Rows.Select(row => row["bit_errors"]));
        Assert.Equal(
            "uplink 2 15 4 true",
            Cells(Folder("run").Rows[0], "direction interference_count interference_inr_db adc_bits whiten"));
        (await Dbp.Run(_folder.Root, $"frames {Down} --out d.npz".Split(' ')))
            .Refused("dbp frames cannot take direction: downlink");
    }

    [Fact]
    public async Task Exported_frames_have_the_first_receivers_estimate_and_beams_detect_them_in_any_format()
    {
        const string System = "s.yaml --frames 2 --set interference.count=2 --set interference.inr_db=15 --set csi=pilots "
            + "--set receivers=mmse --set receivers.mmse.exchange=gram --set receivers.mmse.directions=1";
        await Run($"run {System} --mode local --out run");
        await Run($"frames {System} --out f.npz");

        await Run("detect f.npz --modulation 16qam --clusters 2 --detector mmse --exchange beams --format bfp16 --out ours.npz");
        await Run("score f.npz ours.npz --out scored");

        Assert.All(Folder("run").Rows.Zip(Folder("scored").Rows), pair =>
            Assert.Equal(Number(pair.First["bit_errors"]), Number(pair.Second["bit_errors"]), tolerance: 2.0));
    }

    [Fact]
    public async Task A_files_interferers_are_the_users_that_are_not_served()
    {
        // Each stored user is heard by its own antenna alone. So only an interferer in a served user's place would cause errors.
        Save(_folder.PathOf("h.npz"), new UserArray("H", [6, 6], at => at[0] == at[1] ? Complex.One : 0));
        _folder.Write("f.yaml", """
            {antennas: 6, users: 4, clusters: 1, snr_db: 30, code: none, receivers: [zf], interference: {count: 2, inr_db: 60},
             channel: {model: file, path: h.npz, axes: [antenna, user]}}
            """);

        await Run("run f.yaml --mode local --frames 2 --out run");

        Assert.Equal("0", Folder("run").Rows.Single()["bit_errors"]);
        (await Dbp.Run(_folder.Root, "run f.yaml --set interference.count=3".Split(' ')))
            .Refused("has 6 users", "interference.count (3)");
    }

    private static string Cells(Dictionary<string, string> row, string columns) =>
        string.Join(' ', columns.Split(' ').Select(column => row[column]));

    private RunOnDisk Folder(string name) => new(_folder.PathOf(name));

    private async Task<string> Run(string command) => (await Dbp.Run(_folder.Root, command.Split(' '))).Succeeded().Output;
}
