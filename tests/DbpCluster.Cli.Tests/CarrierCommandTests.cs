using System.Text.Json.Nodes;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;
using static DbpCluster.Cli.Tests.Cluster.RunOnDisk;
using static DbpCluster.Cli.Tests.UserFiles;

namespace DbpCluster.Cli.Tests;

/// <summary>The commands on an NR carrier.</summary>
public sealed class CarrierCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public CarrierCommandTests() => _folder.Write("s.yaml", """
        {antennas: 10, users: 3, clusters: [6, 4], code: ldpc, csi: pilots, snr_db: [4, 40],
         carrier: {prbs: 2, csi_block: [5, 6]}, channel: {model: cdl, delay_spread: 30ns, speed_kmh: 30}, receivers: [ep]}
        """);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Goodput_is_the_correct_blocks_of_the_whole_carrier_and_the_report_takes_the_best_mcs()
    {
        var output = await Run("run s.yaml --mode local --frames 4 --sweep mcs=[0,14] --set snr_db=[-1,40] --out run");

        // By TS 38.214 5.1.3.2, 288 elements hold 64 bits at MCS 0 and 640 at MCS 14. There are 2,000 slots a second.
        var rows = Folder("run").Rows;
        Assert.Equal(["qpsk", "qpsk", "16qam", "16qam"], rows.Select(row => row["modulation"]));
        Assert.All(rows, row =>
        {
            var perSecond = (row["mcs"] == "0" ? 64 : 640) * 3 * (1 - Number(row["bler"])) * 2000;
            Assert.Equal(perSecond * 273 / 2 / 1e6, Number(row["goodput_mbit_per_s"]), 1e-2);
            Assert.Equal(perSecond / (24 * 30e3), Number(row["goodput_bit_per_s_hz"]), 1e-4);
        });
        Assert.Matches(@"ep +-1 +0 +[\d.]+ +[\d.]+ +[\d.]+\n +40 +14 +524 ", output);
        Assert.All(
            ["goodput.svg", "goodput-bandwidth.svg"], name => Assert.True(File.Exists(_folder.PathOf("run", "figures", name))));

        // Both MCSs have the same traffic, so only the folded table of points has rows for each.
        var page = File.ReadAllText(_folder.PathOf("run", "report.html"));
        Assert.Matches(@"(?s)id=""answer"".*?>ep</td>\s*<td>524</td>\s*<td>14</td>.*?<h2>Goodput</h2>", page);
        Assert.Matches(@"Gbit/s\nep( +[\d.]+){3}\n\n", output);
        Assert.DoesNotMatch(@"<td[^>]*>ep \(mcs", page.Split("<h2>Results</h2>")[0]);
    }

    [Fact]
    public async Task A_warning_that_holds_for_each_mcs_is_shown_once()
    {
        await Run("run s.yaml --mode local --frames 2 --sweep mcs=[10,11,12] --set snr_db=40 --out run "
            + "--set receivers=gmp --set antennas=32 --set clusters=1 --set users=8");

        var page = File.ReadAllText(_folder.PathOf("run", "report.html"));
        Assert.Equal(1, page.Split("overconfident").Length - 1);
        Assert.Contains("There are 2 more such warnings", page);
    }

    [Fact]
    public async Task One_clusters_goodput_is_credited_with_no_bandwidth()
    {
        await Run("run s.yaml --mode local --frames 2 --set clusters=1 --set snr_db=40 --out run");

        Assert.Contains("so it is a centralized base station", File.ReadAllText(_folder.PathOf("run", "report.html")));
        Assert.False(File.Exists(_folder.PathOf("run", "figures", "goodput-bandwidth.svg")));
    }

    [Fact]
    public async Task A_sweep_of_the_block_and_the_mcs_resumes_to_a_fresh_one_but_not_on_another_carrier()
    {
        const string Command = "run s.yaml --mode local --sweep carrier.csi_block=[1x12,[12,3]]";
        await Run($"{Command} --sweep mcs=[5] --frames 2 --out grown");
        await Run($"{Command} --sweep mcs=[5,20] --frames 3 --out grown --resume");
        await Run($"{Command} --sweep mcs=[5,20] --frames 3 --out fresh");

        Assert.Equal(8, Folder("fresh").Rows.Count);
        Assert.Equal(Folder("fresh").Counts, Folder("grown").Counts);
        (await Dbp.Run(
            _folder.Root, $"{Command} --sweep mcs=[5,20] --frames 3 --out grown --resume --set carrier.prbs=3".Split(' ')))
            .Refused("carrier.prbs was 2, and is now 3");
    }

    [Fact]
    public async Task Exported_slots_are_in_the_codewords_order_and_score_what_a_run_counts()
    {
        await Run("run s.yaml --mode local --frames 5 --out run");
        await Run("frames s.yaml --frames 5 --out f.npz");
        await Run("detect f.npz --modulation 16qam --clusters 6,4 --detector ep --out ours.npz");
        await Run("score f.npz ours.npz --out scored");

        string[] columns = ["bit_errors", "block_errors", "uncoded_bit_errors", "goodput_mbit_per_s"];
        IEnumerable<string> Cells(string name) => Folder(name).Rows.SelectMany(_ => columns, (row, column) => row[column]);
        Assert.Equal(Cells("run"), Cells("scored"));
        Assert.NotEqual("0", Cells("run").First());

        var path = _folder.PathOf("f.npz");
        Assert.Equal([10, 3, 640], Load(path, "info_bits").Shape);
        Assert.Equal(
            [23, 0, 0], Load(path, "subcarrier").Values().Where((_, at) => at is 23 or 24 or 48).Select(value => value.Real));
        Assert.Equal([0, 1, 3], Load(path, "symbol").Values().Where((_, at) => at is 23 or 24 or 48).Select(value => value.Real));
    }

    [Fact]
    public async Task A_plan_for_a_bler_finds_the_snr_that_a_run_finds()
    {
        var plan = JsonNode.Parse(await Run(
            "plan awgn --set code=ldpc --set mcs=4 --set frame_symbols=144 --bler 0.2 --frames 60 --json --out plan"))!;
        await Run("run plan/best.yaml --mode local --out best");

        // No code of this rate, 88 bits in 144 symbols, works below Shannon's limit.
        var (snrDb, summary) = ((double)plan["best"]!["snr_db"]!, Folder("best").Table("summary.csv").Single());
        Assert.InRange(snrDb - (10 * Math.Log10(Math.Pow(2, 88 / 144.0) - 1)), 0, 3);
        Assert.Equal((0.2, "0.2"), ((double)plan["target_bler"]!, summary["target_bler"]));
        Assert.Equal(snrDb, Number(summary["snr_db_at_target"]), 1e-4);
    }

    private RunOnDisk Folder(string name) => new(_folder.PathOf(name));

    private async Task<string> Run(string command) => (await Dbp.Run(_folder.Root, command.Split(' '))).Succeeded().Output;
}
