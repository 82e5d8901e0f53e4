using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

/// <summary>The keys of layers, the panel, the speeds and the sounding.</summary>
public class StreamKeyTests
{
    private const string Cdl = "antennas: 64\nusers: 8\ncarrier: {prbs: 1}\nchannel:\n  model: cdl\n";

    [Theory]
    [InlineData(Cdl + "  array: {rows: 4, columns: 4, polarizations: 2}",
        "s.yaml:6: channel.array has 32 antennas (rows: 4, columns: 4, polarizations: 2), but antennas is 64. "
            + "Set antennas to 32")]
    [InlineData(Cdl + "  array: {rows: 3, polarizations: 2}", "Set antennas to a multiple of 6")]
    [InlineData(Cdl + "  array: {polarisations: 2}", "channel.array has no key 'polarisations'. Did you mean 'polarizations'?")]
    [InlineData(
        Cdl + "  array: {polarizations: 3}", "channel.array.polarizations is '3', but must be a whole number from 1 to 2")]
    [InlineData(Cdl + "  array: {pattern: omni}", "must be one of isotropic, 38.901")]
    [InlineData(Cdl + "  array: {spacing: [0,5, 0,8]}", "the horizontal and the vertical spacing in wavelengths")]
    [InlineData(Cdl + "  array: 4x8x2", "The keys are rows, columns, polarizations, pattern, spacing.")]
    [InlineData(Cdl + "  speed_kmh: 3,5", "must be one speed, such as 3.5, or up to 256 in brackets")]
    [InlineData(Cdl + "  speed_kmh: [3, -1]", "a value of channel.speed_kmh is '-1'")]
    [InlineData(Cdl + "  speed_kmh: []", "is empty, but must be one speed")]
    [InlineData(Cdl + "layers: 2\ncsi: pilots",
        "users (8) times layers (2) is 16 streams, but a pilot symbol has only 12 pilots, and each needs one. "
            + "Emulate at least 2 PRBs")]
    [InlineData(Cdl + "layers: 2\npilots: 8", "pilots is 8, but users (8) times layers (2) is 16 streams")]
    [InlineData("users: 4\nlayers: 2\npilots: 6", "with layers each needs a pilot of its own. Leave pilots out.")]
    [InlineData("users: 100\nlayers: 3", "is 300 streams, but the limit is 256")]
    [InlineData("layers: 5", "must be a whole number from 1 to 4")]
    [InlineData("layers: 2\nchannel: cell-free", "layers is 2, but the model cell-free has only single-antenna users")]
    [InlineData("layers: 2\nchannel: awgn", "the model awgn has only single-antenna users")]
    [InlineData("layers: 4\nreceivers: [zf]", "zf needs at least as many antennas as streams (64) in each cluster")]
    [InlineData("carrier: {}\nchannel: {model: tdl, array: {rows: 4}}", "channel.array belongs to the model cdl")]
    [InlineData("csi_age: 5", "a time with its unit")]
    [InlineData(Cdl + "sweep: {channel.array.row: [2]}", "channel.array has no key 'row'. Did you mean 'rows'?")]
    public void A_mistake_is_refused_with_its_cause(string text, string message) =>
        Assert.Contains(message, Refusal(() => Sweep.Parse(text, "s.yaml")));

    [Fact]
    public void All_of_them_read_back_and_the_columns_follow_the_antennas()
    {
        var scenario = Load(
            Cdl + "  array: {rows: 4, pattern: 38.901}\n  speed_kmh: [3, 120]\nlayers: 3\ndirection: downlink",
            "channel.array.polarizations=2", "channel.array.spacing=[0.5, 0.8]", "antennas=256");

        Assert.Equal(("4x32x2 38.901 spacing 0.5x0.8", 24), ($"{scenario.Panel}", scenario.StreamCount));
        Assert.Equal((120, TimeSpan.FromMilliseconds(5)), (scenario.Speeds!.Of(user: 5), scenario.CsiAge));
        AssertSame(scenario, Parse(ScenarioWriter.Write(scenario)));
    }

    [Fact]
    public void A_sweep_takes_lists_of_speeds_and_single_keys_of_the_panel_and_reads_back()
    {
        var sweep = Sweep.Parse(
            Cdl + "  array: {polarizations: 2}\nreceivers: [mmse]\n"
                + "sweep: {channel.speed_kmh: [3, [3, 120]], channel.array.rows: [2, 3, 4]}",
            "s.yaml");

        Assert.All([sweep, Sweep.Parse(sweep.Text, "s.yaml")], read => Assert.Equal(
            ["2x16x2 1", "4x8x2 1", "2x16x2 2", "4x8x2 2"],
            read.Curves.Select(curve => $"{curve.Scenario.Panel} {curve.Scenario.Speeds!.Kmh.Count}")));
        Assert.Equal(2, sweep.Skipped.Count);
    }

    [Theory]
    [InlineData("csi_age: 2ms", "csi_age has no effect")]
    [InlineData("users: 1\ncarrier: {}\nchannel: {model: tdl, speed_kmh: [3, 30]}", "To compare speeds, list them under sweep.")]
    [InlineData(Cdl + "layers: 2", "The array has one polarization")]
    public void A_key_that_is_likely_meant_otherwise_is_named(string text, string caution) =>
        Assert.Contains(
            PreparedSweep.Load(Sweep.Parse(text, "s.yaml")).Cautions, one => one.Contains(caution, StringComparison.Ordinal));

    [Fact]
    public void A_scenario_that_a_user_typed_has_the_default_age_whatever_else_it_lists() => Assert.Equal(
        TimeSpan.FromMilliseconds(5),
        Load(Cdl + "  speed_kmh: 30\ndirection: downlink\nname: mine\nclusters: 2\ncode: ldpc\ncsi: pilots\n"
            + "stop: {max_frames: 9}\nlink: {rate: 1Gbit}\non_loss: wait\nwait_seconds: 60\nseed: 3").CsiAge);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0)]
    [InlineData(3, 5)]
    public void A_stored_downlink_of_an_earlier_format_keeps_its_fresh_knowledge(int format, int milliseconds)
    {
        const string Moving = Cdl + "  speed_kmh: 30\n";

        Assert.All([Moving + "direction: downlink", Moving + "sweep: {direction: [uplink, downlink]}"], text =>
        {
            var sweep = Sweep.Parse(text, "scenario.yaml", format: format);
            Assert.Equal(milliseconds, sweep.Curves[^1].Scenario.CsiAge.TotalMilliseconds);
            Assert.Equal(milliseconds, Sweep.Parse(sweep.Text, "scenario.yaml").Curves[^1].Scenario.CsiAge.TotalMilliseconds);
        });
    }
}
