using System.Text.RegularExpressions;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Nodes;
using DbpCluster.Nodes.Launching;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Tables;
using DbpCluster.Testing;

namespace DbpCluster.Cli.Tests;

/// <summary>The warning of an error floor and its advice, on real runs.</summary>
public sealed partial class ErrorFloorTests
{
    private const string Correlated = "users: 8, channel: {model: correlated, rho: 0.8, coherence: 4}";

    [Theory]
    [InlineData("users: 4, channel: {coherence: 1}", "exchange: per-user, transform: svd, iterations: 5, damping: 1")]
    [InlineData("antennas: 64, users: 16, modulation: 256qam", "exchange: per-user")]
    [InlineData("antennas: 64, users: 16, modulation: 256qam", "exchange: per-user, transform: svd")]
    [InlineData("users: 4", "detector: mrc")]
    [InlineData(Correlated, "exchange: per-user")]
    [InlineData(Correlated, "detector: lama")]
    [InlineData(Correlated, "detector: cd")]
    [InlineData(Correlated, "detector: cg")]
    [InlineData("users: 24", "detector: mmse")]
    [InlineData("users: 24", "detector: ep")]
    [InlineData(Correlated, "detector: ep, exchange: gram, format: bfp4")]
    public async Task A_floor_is_named_and_each_cure_that_is_advised_lowers_it_tenfold(string system, string receiver)
    {
        const int Frames = 30;
        var first = system.Contains("256qam", StringComparison.Ordinal) ? 32 : 24;
        system = $"<<: {{antennas: 32, clusters: 2, code: none}}, {system}";
        var faulty = await Run($"{system}, snr_db: [{first}, 36]", $"{{{receiver}}}", Frames);
        var warning = ResultWarnings.Of(faulty).First();
        Assert.Contains("flattens into an error floor", warning);

        Assert.NotEmpty(Cure().Matches(warning));
        foreach (var cure in Cure().Matches(warning).Select(match => match.Groups[1].Value))
        {
            var keys = cure.StartsWith("detector", StringComparison.Ordinal) ? cure : $"<<: {{{receiver}}}, {cure}";
            var cured = await Run($"{system}, snr_db: 36", $"{{{keys}}}", Frames);
            Assert.True(
                cured.Points[0].Counts.Ber < faulty.Points[1].Counts.Ber / 10, $"{cure} gives {cured.Points[0].Counts.Ber}.");
        }
    }

    // The slowest that a sound curve falls: no diversity, dense constellations, and a decoder that is still at a half.
    [Theory]
    [InlineData("modulation: qpsk, code: none")]
    [InlineData("modulation: 256qam, code: none")]
    [InlineData("modulation: 256qam, code: none, channel: awgn")]
    [InlineData("modulation: 64qam, code: conv")]
    [InlineData("modulation: qpsk, code: conv, channel: {coherence: 256}")]
    public async Task No_part_of_a_single_antenna_s_curve_is_called_a_floor(string system)
    {
        var curve = (await Run($"antennas: 1, users: 1, snr_db: {{from: -20, to: 40, step: 4}}, {system}", "zf")).Points;
        Assert.Equal(16, curve.Count);
        Assert.All(Enumerable.Range(2, curve.Count - 1), points => Assert.Null(ErrorFloor.Of([.. curve.Take(points)])));
    }

    // GMP on this carrier stays at 8e-3, and ten frames leave the intervals too wide to prove a floor.
    [Theory]
    [InlineData(
        "antennas: 64, users: 8, clusters: 4, carrier: {prbs: 4}, code: ldpc, channel: cdl, csi: pilots, snr_db: [10, 20, 30]",
        "error floor")]
    [InlineData("snr_db: [-12, -11]", "below Shannon's limit")]
    [InlineData("snr_db: [10, 12], channel: {power_spread_db: 70}", "below Shannon's limit")]
    [InlineData("snr_db: [-2, -1]", "add higher SNRs")]
    public async Task Higher_snrs_are_advised_only_for_a_curve_that_is_falling(string system, string why) =>
        Assert.EndsWith(why, (await Run(system, "{exchange: per-user}", frames: 10)).WhyNoSnrAtTarget);

    // The weakest user has 4/(1 + 10^(7/3) + 10^(14/3) + 10^7) of the mean power, which is -64 dB. Zero forcing is blind to the
    // others' powers, so that user has the textbook's rate at an SNR so much lower, and the others have next to no errors.
    [Fact]
    public async Task Auto_follows_a_curve_down_to_its_weakest_user()
    {
        var curve = await Run(
            "antennas: 8, users: 4, clusters: 1, modulation: qpsk, code: none, channel: {power_spread_db: 70, coherence: 1}",
            "zf");

        Assert.Empty(ResultWarnings.Of(curve));
        Assert.Equal(1, Textbook.ZeroForcingBer(8, 4, curve.SnrAtTarget!.SnrDb - 64) / 4 / 1e-3, 0.15);
    }

    private static async Task<CurveSummary> Run(string system, string receiver, int frames = 100)
    {
        var scenario = ScenarioReader.Parse(
            $"{{{system}, receivers: [{receiver}], stop: {{min_frames: {frames}, max_frames: {frames}}} }}", "s.yaml");
        var campaign = PreparedSweep.Load(Sweep.Of(scenario));
        var outcome = await LocalRun.RunAsync(campaign, new RunSinks([]), new RunSettings(1), default);
        return CurveSummary.Of(new SweepResults(campaign.Sweep, outcome.Points)).Single();
    }

    [GeneratedRegex("'([^']+)'")]
    private static partial Regex Cure();
}
