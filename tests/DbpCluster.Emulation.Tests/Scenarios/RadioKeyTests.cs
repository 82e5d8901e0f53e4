using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy.FrontEnd;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

/// <summary>The keys of the front end and of the downlink.</summary>
public class RadioKeyTests
{
    private const string Both = "receivers: [ep]\nprecoders: [zf, {precoder: mrt, exchange: gram}]\n";

    [Theory]
    [InlineData("direction: downlink\nreceivers: [mmse]", "s.yaml:2: a downlink has precoders in place of receivers")]
    [InlineData("precoders: [zf]", "s.yaml:1: precoders are for a downlink. Add direction: downlink")]
    [InlineData(
        "direction: downlink\nclusters: 10\nprecoders: [zf]",
        "s.yaml:3: zf needs at least as many antennas as users (16) in each cluster, but cluster-0 has 12")]
    [InlineData("direction: downlink\nprecoders: [gmp]", "precoder is 'gmp', but must be one of mmse, zf, mrt")]
    [InlineData("direction: downlink\nprecoders: [{exchange: per-user}]", "must be one of symbols, gram, samples")]
    [InlineData("direction: downlink\nprecoders: [{detector: zf}]", "a precoder has no key 'detector'. It is a key of receivers")]
    [InlineData("direction: downlink\nprecoders: [{name: zf}]", "so it would run mmse. Add precoder: zf.")]
    [InlineData(
        "direction: downlink\ninterference: {count: 1}", "s.yaml:2: interference belongs to the base station's receivers")]
    [InlineData("direction: downlink\nadc_bits: 3", "s.yaml:2: adc_bits belongs to the base station's receivers")]
    [InlineData("direction: downlink\nprecoders: [{adc_bits: 3}]", "It is a key of receivers")]
    [InlineData("receivers: [mrt]", "mrt is a precoder. It goes under precoders, with direction: downlink.")]
    [InlineData("adc_bits: 17", "must be a whole number from 1 to 16, or ideal")]
    [InlineData("receivers: [{whiten: maybe}]", "whiten is 'maybe', but must be true or false")]
    [InlineData("whiten: false", "It belongs to one of the receivers")]
    [InlineData(
        "direction: downlink\nsweep: {receivers.*.format: [f16]}", "receivers are for the other direction.")]
    public void A_mistake_is_refused_with_its_cause(string text, string message) =>
        Assert.Contains(message, Refusal(() => Sweep.Parse(text, "s.yaml")));

    [Fact]
    public void A_receivers_own_converters_stand_in_place_of_the_scenarios_and_all_reads_back()
    {
        var scenario = Parse(
            "interference: {inr_db: 7}\nadc_bits: 4\nreceivers: [mmse, {adc_bits: IDEAL}, {adc_bits: 2, whiten: No}]");

        Assert.Equal(["mmse", "gmp adc_bits=ideal", "gmp adc_bits=2 whiten=false"], scenario.Receivers.Select(one => one.Name));
        FrontEndSettings[] expected = [new(1, 7, 4), new(1, 7), new(1, 7, 2, Whitens: false)];
        var again = Parse(ScenarioWriter.Write(scenario));
        Assert.Equal(expected, again.Receivers.Select(again.FrontEndOf));
    }

    [Fact]
    public void A_direction_that_is_set_takes_its_own_list_but_never_drops_one_that_stands_alone_in_a_file()
    {
        Assert.Equal(["zf", "mrt exchange=gram"], Load(Both, "direction=downlink").Receivers.Select(one => one.Name));
        Assert.Equal("ep", Load(Both, "direction=uplink").Receivers.Single().Name);
        Assert.Equal("mmse", ScenarioReader.Load("nr", ["direction=downlink"]).Receivers.Single().Name);
        Assert.Contains("in place of receivers", Refusal(() => Load("receivers: [ep]", "direction=downlink")));
        Assert.Contains("in place of receivers", Refusal(() => Load(Both, "direction=downlink", "receivers.ep.format=f16")));
    }

    [Fact]
    public void A_sweep_of_the_direction_gives_each_its_own_list_and_keys_and_reads_back()
    {
        var sweep =
            Sweep.Parse(Both + "sweep: {direction: [uplink, downlink], precoders.zf.exchange: [gram, samples]}", "s.yaml");

        Assert.Equal(
            [
                "ep (direction=uplink)", "zf (direction=downlink, exchange=gram)", "zf (direction=downlink, exchange=samples)",
                "mrt exchange=gram (direction=downlink)",
            ],
            sweep.Curves.Select(curve => $"{curve.Id}"));
        Assert.Equal(
            sweep.Curves.Select(curve => ScenarioWriter.Write(curve.Scenario)),
            Sweep.Parse(sweep.Text, "again.yaml").Curves.Select(curve => ScenarioWriter.Write(curve.Scenario)));
    }

    [Theory]
    [InlineData("direction: downlink\nprecoders: [zf]\nsweep: {direction: [uplink, downlink]}", "gmp zf")]
    [InlineData("users: 4\nsweep: {direction: [uplink, downlink], receivers.*.format: [f16, f32]}", "gmp gmp mmse")]
    [InlineData("users: 4\nsweep: {receivers: [zf, mrc], receivers.*.adc_bits: [2]}", "zf mrc")]
    public void The_direction_and_the_lists_can_be_swept_beside_other_keys(string text, string receivers) =>
        Assert.Equal(receivers.Split(' '), Sweep.Parse(text, "s.yaml").Curves.Select(curve => curve.Receiver.Name));

    [Theory]
    [InlineData("receivers: [{whiten: false}]", "whiten has no effect")]
    [InlineData("direction: downlink\nprecoders: [{format: bfp8}]", "format has no effect with the exchange symbols")]
    public void A_key_without_effect_is_pointed_out(string text, string caution) =>
        Assert.StartsWith(caution, Assert.Single(PreparedSweep.Load(Sweep.Parse(text, "s.yaml")).Cautions));
}
