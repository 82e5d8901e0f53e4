using System.Text.RegularExpressions;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.FrontEnd;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

/// <summary>The keys of estimated interference, of beams and of O-RAN's framing.</summary>
public class SplitKeyTests
{
    [Theory]
    [InlineData(
        "csi: pilots\ninterference: {count: 6, samples: 4}", "s.yaml:2: interference.samples is 4, but it takes more samples")]
    [InlineData("csi: pilots\ninterference: {count: 48}", "Give at least 49")]
    [InlineData(
        "csi: pilots\ninterference: {count: 2}\nreceivers: [{directions: 48}]", "s.yaml:3: directions is 48, but must be below")]
    [InlineData(
        "clusters: [100, 20]\nreceivers: [{exchange: beams, beams: 21}]", "s.yaml:2: beams is 21, but a cluster has only 20")]
    [InlineData("receivers: [{detector: zf, exchange: beams, beams: 5}]", "all clusters together have 15")]
    [InlineData("receivers: [{detector: ep, exchange: equalized}]", "Only the linear filters mmse, zf and mrc")]
    [InlineData("receivers: [{detector: mmse, covariance: joint}]", "covariance: joint needs the exchange gram")]
    [InlineData("receivers: [{exchange: samples, covariance: joint}]", "its front end is at fusion")]
    [InlineData("channel: cell-free\nantennas: 16\nreceivers: [{exchange: beams}]", "beams cannot go with the model cell-free")]
    [InlineData("csi: pilots\npilots: 4\nreceivers: [{exchange: beams}]", "beams cannot go with shared pilots")]
    [InlineData("direction: downlink\nprecoders: [{exchange: beams}]", "must be one of symbols, gram, samples")]
    [InlineData("budget: {framing: oran}", "s.yaml:1: budget.framing: oran needs a carrier")]
    public void A_mistake_is_refused_with_its_cause(string text, string message) =>
        Assert.Contains(message, Refusal(() => Parse(text)));

    [Theory]
    [InlineData("receivers: [{beams: 4}]", "beams has no effect")]
    [InlineData("receivers: [{exchange: beams, beam_prbs: 2}]", "beam_prbs has no effect")]
    [InlineData("interference: {count: 1}\nreceivers: [{directions: 2}]", "directions has no effect")]
    [InlineData("receivers: [{covariance: local}]", "covariance has no effect")]
    [InlineData("interference: {count: 1, samples: 24}", "interference.samples has no effect")]
    [InlineData("carrier: {prbs: 1}\nbudget: {framing: oran, overhead: 0.1}", "budget.overhead has no effect")]
    [InlineData("carrier: {prbs: 1}\nbudget: {mtu: 1500}", "budget.mtu has no effect")]
    [InlineData(
        "csi: pilots\ninterference: {count: 1}\nreceivers: [{exchange: samples}]", "Each block of 16 vectors has 48 further")]
    public void A_doubtful_key_gets_a_warning(string text, string warning) =>
        Assert.StartsWith(warning, Assert.Single(PreparedSweep.Load(Sweep.Parse(text, "s.yaml")).Cautions));

    [Theory]
    [InlineData("csi: pilots\ninterference: {count: 1}", Covariance.Local)]
    [InlineData("interference: {count: 1}", Covariance.Known)]
    [InlineData("csi: pilots", null)]
    [InlineData("csi: pilots\ninterference: {count: 1}\nreceivers: [{whiten: false}]", null)]
    public void The_covariance_is_estimated_by_default_only_with_pilots(string text, object? expected) =>
        Assert.Equal(expected, Parse(text) is var scenario ? scenario.CovarianceOf(scenario.Receivers[0]) : null);

    [Fact]
    public void The_built_in_scenario_reads_back_and_a_copy_of_it_is_not_taken_for_an_earlier_format()
    {
        var scenario = ScenarioReader.Load("oran", []);

        var text = ScenarioWriter.Write(scenario);
        var edited =
            Load(Regex.Replace(text, @"(?m)^receivers:\n( .*\n)+", "receivers: [{detector: mmse, exchange: samples}]\n"));

        AssertSame(scenario, Load(text));
        Assert.Equal(("samples", Covariance.Local),
            (edited.Receivers.Single().Detector.Exchange, edited.CovarianceOf(edited.Receivers[0])));
    }

    [Fact]
    public void A_copy_that_format_3_stored_keeps_its_meaning()
    {
        var text = ScenarioWriter.Write(
            Parse("csi: pilots\ninterference: {count: 1}\nreceivers: [{exchange: samples, covariance: known}]"));

        var copy = Load(text.Replace("    covariance: known\n", ""));

        Assert.Equal(("whitened", Covariance.Known), (copy.Receivers[0].Detector.Exchange, copy.CovarianceOf(copy.Receivers[0])));
    }

    // N = 120 and K = L = 16, so y and the pilots are 480 reals. The 48 residuals of a block are 720 more.
    [Theory]
    [InlineData("known", 480)]
    [InlineData("joint", 1200)]
    public void The_centralized_baseline_pays_for_residuals_only_beside_a_receiver_that_estimates(string covariance, int reals)
    {
        var scenario = Parse($"csi: pilots\ninterference: {{count: 1}}\nreceivers: "
            + $"[{{detector: mmse, exchange: gram, covariance: {covariance}}}]");

        Assert.Equal(4 * reals, TrafficFormula.Centralized(scenario).Total);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("budget: {antennas_per_cluster: 119}", true)]
    [InlineData("budget: {antennas_per_cluster: 120}", false)]
    public void One_cluster_is_a_radio_unit_only_if_a_node_may_hold_all_antennas(string budget, bool hidesTraffic) =>
        Assert.Equal(hidesTraffic, Parse(budget).Budget.HidesTraffic(clusters: 1));

    [Fact]
    public void A_journal_tells_samples_from_what_earlier_releases_called_so()
    {
        static string Text(string keys, string exchange) =>
            StoredFormat.JournalText(Parse($"{keys}snr_db: 0\nreceivers: [{{name: r, exchange: {exchange}}}]"));

        Assert.Equal(Text("", "samples"), Text("", "whitened"));
        Assert.Equal(Text("", "samples").Replace("csi: perfect", "csi: pilots"), Text("csi: pilots\n", "whitened"));
        Assert.NotEqual(Text("csi: pilots\n", "samples"), Text("csi: pilots\n", "whitened"));
        Assert.DoesNotContain("covariance", Text("", "samples"));
    }

    // 34 bytes of headers. At an MTU of 1,500 a packet has room for 53 PRBs of 28 bytes, and a section counts at most 255.
    [Theory]
    [InlineData("100MHz", 30, 9000, 34.0 / (273 * 28))]
    [InlineData("100MHz", 30, 1500, 6 * 34.0 / (273 * 28))]
    [InlineData("50MHz", 15, 9000, 2 * 34.0 / (270 * 28))]
    public void The_overhead_is_that_of_the_whole_carriers_packets(string bandwidth, int spacing, int mtu, double overhead)
    {
        var scenario = Parse($"carrier: {{bandwidth: {bandwidth}, spacing: {spacing}kHz, prbs: 2}}\n"
            + $"budget: {{framing: oran, mtu: {mtu}}}\nreceivers: [{{exchange: samples, format: bfp9}}]");

        Assert.Equal(overhead, scenario.Budget.OverheadOf(TrafficFormula.Of(scenario, scenario.Receivers[0])), 1e-12);
    }
}
