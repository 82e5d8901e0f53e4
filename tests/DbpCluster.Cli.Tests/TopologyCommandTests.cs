using System.Globalization;
using System.Text.Json.Nodes;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

public sealed class TopologyCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_tables_the_report_and_dbp_traffic_give_the_modelled_latency_and_the_limit_that_is_broken()
    {
        _folder.Write("budget.yaml", """
            snr_db: 0
            budget: {link: 60Gbit, fusion_link: 100Gbit, overhead: 0.05, hop_delay: 5us, latency: 110us}
            receivers:
              - {name: star, exchange: per-user}
              - {name: chain, exchange: per-user, topology: chain}
              - {name: "<b>tree", rounds: 2, topology: tree, format: f16}
              - {name: raw, exchange: samples, topology: chain, clusters: [60, 30, 30]}
              - {name: lean, exchange: sequential, topology: chain, format: f16}
            """);

        var run = (await Run("run budget.yaml --mode local --frames 2 --out out")).Succeeded();

        // One OFDM symbol is 1,272 vectors. Per-user sends 192 B a vector in f32, and samples 16 B an antenna.
        static double Hop(double bytes) => (1272 * bytes * 1.05 * 8 / 60e3) + 5;
        double[] latencies = [Hop(192), 3 * Hop(192), 3 * 2 * Hop(96), Hop(960) + Hop(1440) + Hop(1920), 3 * Hop(96)];
        foreach (var file in new[] { "results.csv", "summary.csv" })
        {
            Assert.Equal(["star", "chain", "tree", "chain", "chain"], Column(file, "topology"));
            Assert.Equal(["1", "3", "2", "3", "3"], Column(file, "hops"));
            Assert.Equal(["no", "no", "no", "no", "yes"], Column(file, "fits"));
            Assert.All(
                latencies.Zip(Numbers(file, "modelled_latency_us")), pair => Assert.Equal(1, pair.Second / pair.First, 2e-3));
            double[] intake = [576, 192, 2 * 2 * 96, 1920, 96];
            Assert.All(intake.Zip(Numbers(file, "fusion_gbit_per_s")),
                pair => Assert.Equal(1, pair.Second / (pair.First * 8 * 35.616e-3), 2e-3));
        }

        var page = File.ReadAllText(_folder.PathOf("out", "report.html"));
        foreach (var text in new[] { run.Output, page, (await Run("traffic out")).Succeeded().Output })
        {
            Assert.Contains("star, with its overhead, exceeds budget.fusion_link: 172 Gbit/s against 100.", text);
            Assert.Contains("chain, with its overhead, exceeds budget.latency: 118 ", text);
        }

        // The star's busiest link needs 54.7 Gbit/s, which with the overhead fills 95.7% of 60.
        Assert.Matches(@"star +star +1 +54\.7 +95\.7 ", (await Run("traffic out")).Output);
        Assert.DoesNotContain("<b>", page);
        var wider = JsonNode.Parse((await Run("traffic out --link 100Gbit --json")).Succeeded().Output)!;
        Assert.Equal([false, true, false, false, true], wider["receivers"]!.AsArray().Select(one => (bool)one!["fits"]!));
    }

    [Fact]
    public async Task Fan_in_is_swept_only_on_trees_and_a_budget_without_links_leaves_its_columns_empty()
    {
        (await Run("run --mode local --frames 1 --set snr_db=0 --set antennas=14 --set users=2 --set clusters=7 "
            + "--sweep fan_in=[2,3] --sweep topology=[star,tree] --set budget.latency=1us --out out")).Succeeded();

        Assert.Equal(["", "2", "3"], Column("results.csv", "fan_in"));
        Assert.Equal(["1", "3", "2"], Column("results.csv", "hops"));
        Assert.Equal([""], Column("results.csv", "fits").Union(Column("results.csv", "modelled_latency_us")));
    }

    [Fact]
    public async Task A_run_resumes_with_another_budget_and_other_replicas_but_not_on_another_topology()
    {
        const string Command = "run --mode local --set snr_db=0 --set antennas=12 --set users=2 --out out --resume ";
        (await Run(Command + "--frames 1")).Succeeded();

        (await Run(Command + "--frames 2 --set topology=chain")).Refused("topology was star, and is now chain");
        (await Run(Command + "--frames 2 --set topology=star --set budget.antennas_per_cluster=3 --replicas 2")).Succeeded();

        Assert.Equal(("2", "no"), (Column("results.csv", "frames")[0], Column("results.csv", "fits")[0]));
    }

    [Theory]
    [InlineData("run --mode local --set topology=tree --set fan_in=0", "fan_in is '0', but must be a whole number from 1 to 1024")]
    [InlineData("run --mode local --set topology=ring", "one of star, chain, tree")]
    [InlineData("run --mode local --set receivers=[mmse] --set receivers.mmse.exchange=sequential", "Only gmp and ep")]
    [InlineData("run --mode local --sweep fan_in=[2,3]", "only with topology: tree")]
    [InlineData("run --mode local --set budget.latency=500", "a time with its unit")]
    [InlineData("run --mode local --replicas auto", "Give it a number")]
    [InlineData("fusion --mode local --replicas 0", "--replicas is '0'")]
    [InlineData("plan --topologies star,ring", "--topologies is 'ring'")]
    [InlineData("plan --latency soon", "--latency is 'soon'")]
    [InlineData("detect in.npz --out out.npz --modulation qpsk --fan-in 3", "Add --topology tree")]
    public async Task Bad_input_is_refused_before_a_folder_is_made(string command, string words)
    {
        (await Run(command)).Refused(words);

        Assert.Empty(Directory.GetDirectories(_folder.Root));
    }

    private Task<Finished> Run(string command) => Dbp.Run(_folder.Root, command.Split(' '));

    private string[] Column(string file, string name)
    {
        var rows = File.ReadAllLines(_folder.PathOf("out", file)).Select(line => line.Split(',')).ToList();
        return [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], name)])];
    }

    private IEnumerable<double> Numbers(string file, string name) =>
        Column(file, name).Select(text => double.Parse(text, CultureInfo.InvariantCulture));
}
