using System.Text.Json.Nodes;
using DbpCluster.Cli.Tests.Plugins;
using static DbpCluster.Cli.Tests.Plugins.PluginFolder;

namespace DbpCluster.Cli.Tests;

/// <summary>Passes from the command line: their refusals, their columns and their plug-ins.</summary>
public sealed class FeedbackCommandTests : IDisposable
{
    private const string Coded = "--set code=ldpc --set snr_db=1.5";
    private const string Three = Coded + " --set receivers=mmse --set receivers.mmse.passes=3";

    private readonly PluginFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("code=conv", "passes is 3, but code is conv", "Set code to ldpc")]
    [InlineData("code=none", "passes is 3, but code is none", "Set code to ldpc")]
    [InlineData("receivers.mmse.detector=zf", "zf takes no prior", "Choose from gmp, mmse, ep")]
    [InlineData("receivers.mmse.exchange=equalized", "equalized has no precision for each vector", "exchange: per-user")]
    [InlineData("receivers.mmse.passes=11", "passes is '11'", "from 1 to 10")]
    public async Task A_mistake_is_refused_with_its_cause(string key, string cause, string cure)
    {
        File.AppendAllText(_folder.PathOf("s.yaml"), "code: ldpc\nreceivers: [{name: mmse, detector: mmse, passes: 3}]");
        (await _folder.Run($"run s.yaml --mode local --set {key}")).Refused(cause, cure);
    }

    [Fact]
    public async Task Rates_and_latency_allow_for_every_pass_beside_the_mean()
    {
        var rows = await _folder.Rows(
            $"{Three} --set snr_db=[1.5,30] --set symbol_rate=1e7 --set budget={{link:~10Gbit,hop_delay:~1us}}");
        var traffic = JsonNode.Parse((await _folder.Run("traffic out --json")).Succeeded().Output)!["receivers"]![0]!;

        // A message is 48 bytes per vector, or 3.84 Gbit/s. One OFDM symbol's vectors take 0.384 / 28,000 s on a link.
        Assert.InRange(Number(rows[0], "mean_passes"), 1.1, 2.9);
        Assert.Equal("1", rows[1]["mean_passes"]);
        Assert.All(rows.Concat(_folder.Results.Table("summary.csv")), row =>
        {
            Assert.Equal(("3", "no"), (row["passes"], row["fits"]));
            Assert.Equal(3 * 3.84 * ((2 * Number(row, "mean_passes")) - 1), Number(row, "mean_gbit_per_s"), 1e-6);
            Assert.Equal(3 * 3.84 * 5, Number(row, "required_gbit_per_s"), 1e-6);
            Assert.Equal(3.84 * 3, Number(row, "busiest_link_gbit_per_s"), 1e-6);
            Assert.Equal(5 * (1 + (384 / 28.0)), Number(row, "modelled_latency_us"), 1e-6);
        });
        Assert.Equal((3.84 * 3, false), (Math.Round((double)traffic["busiest_link_gbit_per_s"]!, 6), (bool)traffic["fits"]!));
        Assert.Equal(
            (double)traffic["demand"]!["formula_bytes_per_vector"]!,
            (double)traffic["demand"]!["payload_bytes_per_vector"]!, 1e-6);
    }

    [Fact]
    public async Task A_resumed_run_with_replicas_equals_a_whole_one_and_keeps_its_passes()
    {
        string[] columns = ["frames", "bit_errors", "mean_passes", "payload_bytes_per_vector"];
        var whole = (await _folder.Rows($"{Three} --frames 12"))[0];
        await _folder.Rows(Three);
        var resume = $"run s.yaml --mode local --out out --resume --replicas 2 --frames 12 {Three}";

        (await _folder.Run(resume.Replace("passes=3", "passes=2"))).Refused();
        (await _folder.Run(resume)).Succeeded();

        Assert.Equal(columns.Select(column => whole[column]), columns.Select(column => _folder.Results.Rows[0][column]));
    }

    [SkippableFact]
    public async Task A_plug_in_that_reads_the_prior_equals_mmse_and_one_that_does_not_is_refused()
    {
        const string Keys = "--set code=ldpc --set snr_db=1.25 --set topology=chain --frames 20 --set receivers.*.passes=2";
        var rows = await _folder.Rows($"--plugin soft_mmse.py --set receivers=[mmse,soft-mmse] {Keys}");

        Assert.InRange(Number(rows[0], "block_errors"), 5, 70);
        Assert.Equal(Number(rows[0], "block_errors"), Number(rows[1], "block_errors"), 1.0);
        Assert.Equal(Number(rows[0], "bit_errors"), Number(rows[1], "bit_errors"), 0.03 * Number(rows[0], "bit_errors"));
        (await _folder.Run("report out")).Succeeded();
        (await _folder.Run($"run s.yaml --plugin gram_mmse.py --set receivers=my-mmse {Keys}"))
            .Refused("my-mmse takes no prior", "local.prior");
    }

    [SkippableFact]
    public async Task A_plug_in_with_more_rounds_in_its_first_pass_has_each_pass_measured()
    {
        _folder.WriteMine("""
            def fusion(self, site, up):
                return {"again": up["matched"]} if site.prior is None and site.round < 2 else super().fusion(site, up)
            """);

        var row = (await _folder.Rows("--plugin mine.py --set code=ldpc --set snr_db=1.5 --frames 20 --set symbol_rate=125e6 "
            + "--set receivers=[{detector:~mine,passes:~3}] --set budget.hop_delay=1us"))[0];

        // A byte per vector is a Gbit/s. Three rounds and two further passes make five trips up, and four down.
        Assert.InRange(Number(row, "mean_passes"), 1.05, 2.95);
        Assert.Equal((5 * GramBytes, 9), (Number(row, "busiest_link_gbit_per_s"), Number(row, "modelled_latency_us")));
        Assert.Equal(Clusters * ((5 * GramBytes) + (2 * 8 * Users) + (2 * 12 * Users)), Number(row, "required_gbit_per_s"));
    }

    [Fact]
    public async Task A_plug_in_in_c_sharp_gets_the_prior_in_further_passes_alone()
    {
        const string Probe = "run s.yaml --mode local --out out --force --plugin DbpCluster.Cli.Tests.dll --set code=ldpc "
            + "--set mcs=9 --set users=1 --set snr_db=-15 --set receivers=probe --set receivers.probe.options.fault=prior";

        (await _folder.Run(Probe)).Succeeded();
        Assert.Contains("It has a prior of unit energy.", (await _folder.Run($"{Probe} --set receivers.probe.passes=2")).Errors);
    }
}
