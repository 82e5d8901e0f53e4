using System.Text.Json.Nodes;
using DbpCluster.Arrays.Storage;
using DbpCluster.Cli.Tests.Cluster;
using DbpCluster.Testing;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static DbpCluster.Cli.Tests.Cluster.RunOnDisk;

namespace DbpCluster.Cli.Tests;

public sealed class SweepCommandTests : IDisposable
{
    private const string Small =
        "antennas: 12, users: 2, code: none, frame_symbols: 32, stop: {block_errors: 6, min_frames: 2, max_frames: 12}";

    // All but the columns of time, of the wire, and those that say where a row stands in its sweep.
    private static readonly string[] Incidental =
        ["vectors_per_s", "latency_", "seconds", "wire_", "point", "sweep.", "clipped_", "receiver"];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Each_point_of_a_sweep_has_the_row_of_its_scenario_run_alone()
    {
        _folder.Write("alone.yaml", $"{{{Small}, snr_db: [4, 10], receivers: [gmp, mmse]}}");
        await Run(
            "run alone.yaml --mode local --out all --sweep clusters=[2,4,[8,2,2]] --sweep channel.coherence=[1,16] "
            + "--sweep receivers.*.format=[f32,f16,bfp8,bfp6,bfp4]");
        var rows = Rows("all");

        Assert.Equal(120, rows.DistinctBy(row => row["point"]).Count());
        foreach (var (index, combination) in rows.GroupBy(row => string.Join(
            ' ', row.Where(cell => cell.Key is ['s', 'w', ..]).Select(
                cell => $"--set {cell.Key["sweep.".Length..]}={cell.Value}"))).Index())
        {
            await Run($"run alone.yaml --mode local --out {index} {combination.Key}");
            Assert.Equal(Essentials(Rows($"{index}")), Essentials(combination));
        }

        await Run("plot all --x sweep.receivers.*.format --y ber --where snr_db=10 --out all.csv");
        var plotted = File.ReadLines(_folder.PathOf("all.csv")).Skip(1).Select(line => line.Split(',')[^3]);
        Assert.Equal(rows.Where(row => row["snr_db"] == "10").Select(row => row["ber"]), plotted);
    }

    [Fact]
    public async Task In_cluster_mode_the_nodes_stay_up_and_the_rows_the_log_and_the_traffic_are_by_point()
    {
        _folder.Write("h.csv", string.Concat(Enumerable.Range(1, 12).Select(n => $"{n}+1i,{Math.Sin(n):F3}-2i,1+{n % 3}i\n")));
        _folder.Write(
            "s.yaml",
            $$"""
            { {{Small}}, snr_db: auto, target_bler: 0.3, receivers: [{name: gmp, exchange: per-user}], channel: {path: h.csv},
              sweep: {channel.model: [rayleigh, file], clusters: [2, 1], users: [2, 4], link.delay: [1ms]} }
            """);
        var said = (await Dbp.RunCluster(_folder.Root, nodes: 2, "s.yaml", "--out", "cluster")).Errors;
        await Run("run cluster/scenario.yaml --mode local --out local");
        var (run, traffic) =
            (new RunOnDisk(_folder.PathOf("cluster")), JsonNode.Parse((await Run("traffic cluster --json")).Output)!);

        Assert.Equal(Essentials(Rows("local")), Essentials(run.Rows));
        Assert.Equal((2, 0), (run.NodesThat("joined"), run.NodesThat("lost")));
        Assert.Equal(
            run.Rows.Select(row => row["point"]).Order(),
            run.Log("link").Select(line => line["point"]?.ToString()).OfType<string>().Distinct().Order());

        // Three floats a user and cluster. The file has three users, so it cannot give four.
        Assert.Equal([48, 96, 24, 48, 48, 24],
            traffic["receivers"]!.AsArray().Select(curve => (double)curve!["demand"]!["payload_bytes_per_vector"]!));
        Assert.Contains("Skipped gmp (clusters=1, delay=1ms, model=file, users=4): ", said);
        await Run("report cluster");
        Assert.Equal(2, File.ReadAllText(_folder.PathOf("cluster", "report.html")).Split(">Skipped gmp (").Length - 1);
    }

    [Fact]
    public async Task A_sweep_resumes_from_any_point_and_grows_to_the_tables_of_a_fresh_one()
    {
        _folder.Write("s.yaml",
            $"{{{Small}, snr_db: auto, target_ber: 0.02, receivers: [mmse], sweep: {{clusters: [1, 2, 3], seed: [1, 2]}}}}");
        await Run("run s.yaml --mode local --out fresh");
        await Run("run s.yaml --mode local --out grown --sweep clusters=[3,1]");

        // As if it had been killed within its second curve.
        var journal = _folder.PathOf("grown", "points.jsonl");
        File.WriteAllLines(
            journal, File.ReadAllLines(journal).TakeWhile(line => !line.Contains("\"clusters\":\"1\"")).SkipLast(2).ToList());
        await Run("run s.yaml --mode local --out grown --resume");

        Assert.Equal(Essentials(Rows("fresh")), Essentials(Rows("grown")));
        Assert.Equal(
            File.ReadAllText(_folder.PathOf("fresh", "users.csv")), File.ReadAllText(_folder.PathOf("grown", "users.csv")));
        var grown = new RunOnDisk(_folder.PathOf("grown"));
        Assert.NotEmpty(grown.Table("users.csv"));
        Assert.Equal(6, grown.Table("summary.csv").Count);
        Assert.All(grown.Table("summary.csv"), row => Assert.NotEmpty(row["snr_db_at_target"]));
        (await Try("run s.yaml --mode local --out grown --resume --sweep seed=[1]"))
            .Refused("'mmse (clusters=1, seed=2)' at", "would be lost");
        (await Try("run s.yaml --mode local --out grown --resume --set users=3")).Refused("users was 2, and is now 3");
    }

    [Fact]
    public async Task The_rate_of_the_llrs_is_the_capacity_of_qpsk_and_a_bler_target_is_met_where_theory_says()
    {
        await Run("run awgn --mode local --out run --set modulation=qpsk --set frame_symbols=100 --frames 2000 "
            + "--set snr_db=[0,9,10,11] --set target_bler=0.1");
        var (rows, summary) = (Rows("run"), new RunOnDisk(_folder.PathOf("run")).Table("summary.csv").Single());

        // Each axis is BPSK, whose LLR is N(2s, 4s) at an SNR of s.
        var capacity = 2 * Integrate.OnClosedInterval(
            llr => Normal.PDF(2, 2, llr) * (1 - Math.Log2(1 + Math.Exp(-llr))), -30, 30);
        Assert.Equal(capacity, Number(rows[0]["bits_per_vector"]), 0.01);

        // A block of 200 bits fails unless all are right.
        static double Bler(double snrDb) => 1 - Math.Pow(Normal.CDF(0, 1, Math.Sqrt(Math.Pow(10, snrDb / 10))), 200);
        Assert.All(rows, row => Assert.InRange(Bler(Number(row["snr_db"])), Number(row["bler_low"]), Number(row["bler_high"])));
        Assert.Equal(("", "0.1"), (summary["target_ber"], summary["target_bler"]));
        Assert.Equal(FindRoots.OfFunction(snr => Bler(snr) - 0.1, 9, 11), Number(summary["snr_db_at_target"]), 0.15);
    }

    [Theory]
    [InlineData("run --out run --sweep users=[8,0]", "--sweep users=[8,0]: a value of sweep.users is '0'")]
    [InlineData("run --out run --sweep users", "this must be KEY=VALUES")]
    [InlineData("run --out run --sweep seed={from:1,to:9}", "Put a space after the colon")]
    [InlineData("run --out run --sweep users=[2] --sweep users=[4]", "--sweep users=[2] sweeps that key too")]
    [InlineData("run --out run --sweep users=[2,4] --set users=3", "--set users=3: this would have no effect")]
    [InlineData("run --out run --sweep channel=[rician] --set channel.coherence=3", "since channel is swept")]
    [InlineData("run --out run --sweep receivers.*.format=[f32] --set receivers.gmp.format=f16", "a sweep of one value")]
    [InlineData("run --out run --sweep stop.max_frames=[5,10] --frames 2", "--frames: this fixes stop, but --sweep")]
    [InlineData("frames --out f.npz --set sweep.users=[1,2]", "the scenario has a sweep")]
    [InlineData("frames --out f.npz --set snr_db=auto", "dbp frames cannot take snr_db: auto")]
    [InlineData("plan --out run --set sweep.users=[1,2]", "the scenario has a sweep")]
    [InlineData("plan --out run --ber 1e-3 --bler 0.1", "--ber and --bler each set the target")]
    public async Task What_cannot_be_done_is_refused_before_anything_starts(string command, string words)
    {
        (await Try(command)).Refused(words);
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Root));
    }

    private static List<string> Essentials(IEnumerable<Dictionary<string, string>> rows)
    {
        List<string> essentials =
            [.. rows.Select(row => string.Join(
                ',', row.Where(cell => !Incidental.Any(name => cell.Key.StartsWith(name, StringComparison.Ordinal)))))];
        Assert.NotEmpty(essentials);
        return essentials;
    }

    private List<Dictionary<string, string>> Rows(string run) => new RunOnDisk(_folder.PathOf(run)).Rows;

    private Task<Finished> Try(string command) => Dbp.Run(_folder.Root, command.Split(' '));

    private async Task<Finished> Run(string command) => (await Try(command)).Succeeded();
}
