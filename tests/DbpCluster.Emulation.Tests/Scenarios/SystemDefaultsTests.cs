using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.Exchanges;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

/// <summary>The defaults and the advice that depend on the whole system.</summary>
public sealed class SystemDefaultsTests
{
    private const string Papers = "gmp per-sn", Safe = "ep per-user, gmp per-user";

    [Theory]
    [InlineData("", "", Papers, false)]
    [InlineData("seed=7 topology=chain stop.max_frames=5", "", Papers, false)]
    [InlineData("", "receivers.*.iterations=[2,3]", Papers, false)]
    [InlineData("clusters=[40,40,40] users=16 channel.model=rayleigh", "", Papers, false)]
    [InlineData("clusters=[80,20,20]", "", Papers, true)]
    [InlineData("csi=pilots", "", Papers, true)]
    [InlineData("users=8", "", Papers, true)]
    [InlineData("", "users=[16,8]", Papers, true)]
    [InlineData("channel.model=correlated", "", Safe, true)]
    [InlineData("channel.power_spread_db=40", "", Safe, true)]
    [InlineData("carrier.prbs=2", "", Safe, true)]
    [InlineData("modulation=256qam", "", Safe, true)]
    [InlineData("code=ldpc mcs_table=2 mcs=25", "", Safe, true)]
    [InlineData("", "modulation=[16qam,256qam]", Safe, true)]
    [InlineData("channel.model=correlated receivers=gmp snr_db=3", "", Papers, false)]
    public void Receivers_and_snrs_follow_from_the_system_once_for_a_sweep(
        string sets, string sweep, string receivers, bool isAuto)
    {
        var curves = SweepReader.Read(ScenarioDocument.Load(null, Words(sets), null, Words(sweep))).Curves;

        Assert.All(curves, curve => Assert.Equal(isAuto, curve.Scenario.FindsItsSnrs));
        Assert.All(curves.GroupBy(curve => curve.Id.Sweep), place => Assert.Equal(
            receivers,
            string.Join(", ", place.Select(curve => $"{curve.Receiver.Detector.Name} {curve.Receiver.Detector.Exchange}"))));
    }

    [Theory]
    [InlineData("transform: none", 5, 1)]
    [InlineData("transform: svd", 10, 0.7)]
    [InlineData("transform: svd, iterations: 4", 4, 0.7)]
    [InlineData("transform: svd, damping: 1", 10, 1)]
    public void A_rotation_implies_the_options_that_are_not_given(string keys, int iterations, double damping)
    {
        var options = Parse($"receivers: [{{{keys}}}]").Receivers[0].Detector.Options;
        Assert.Equal((iterations, damping), (options.Get(IterationOptions.Iterations), options.Get(IterationOptions.Damping)));
    }

    [Theory]
    [InlineData(28)]
    [InlineData(20)]
    [InlineData(0)]
    public void The_least_frame_that_is_named_runs_and_no_shorter_one_does(int mcs)
    {
        string Yaml(int symbols) => $"{{code: ldpc, mcs: {mcs}, frame_symbols: {symbols}}}";
        var message = Refusal(() => Parse(Yaml(1)));
        var least = int.Parse(message.Split("the smallest that works is ")[1].Split('.')[0], null);

        Assert.Equal(least, Parse(Yaml(least)).FrameSymbols);
        Assert.All(Enumerable.Range(1, least - 1), symbols => Refusal(() => Parse(Yaml(symbols))));
    }

    // The prefix is 2.34 us at 30 kHz and 4.69 us at 15 kHz (TS 38.211). TDL-A's taps beyond 4 delay spreads hold 3.6% of its
    // power, and those beyond 7.8 hold 0.03% (TR 38.901, Table 7.7.2-1).
    [Theory]
    [InlineData("30kHz", "300ns", false)]
    [InlineData("30kHz", "585ns", true)]
    [InlineData("15kHz", "585ns", false)]
    public void A_channel_that_outlasts_the_cyclic_prefix_gets_a_caution(string spacing, string spread, bool isLate)
    {
        var scenario = Parse(
            $"{{carrier: {{bandwidth: 20MHz, spacing: {spacing}, prbs: 2}}, "
            + $"channel: {{model: tdl, profile: A, delay_spread: {spread}}} }}");
        Assert.Equal(
            isLate, Experiment.Load(scenario).Cautions.Any(text => text.Contains("cyclic prefix", StringComparison.Ordinal)));
    }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
