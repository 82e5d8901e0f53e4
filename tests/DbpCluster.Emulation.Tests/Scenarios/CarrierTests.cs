using DbpCluster.Emulation.Points;
using DbpCluster.Emulation.Scenarios;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

public class CarrierTests
{
    [Theory]
    [InlineData("{}", 273, 78.624e6)]
    [InlineData("{bandwidth: 20MHz, spacing: 15kHz}", 106, 106 * 144 * 1000)]
    [InlineData("{bandwidth: 40 MHz, spacing: 60e3, prbs: 3}", 3, 51 * 144 * 4000)]
    public void The_frame_is_the_emulated_prbs_and_the_symbol_rate_is_the_whole_carriers(string carrier, int prbs, double rate)
    {
        var scenario = Parse($"carrier: {carrier}");
        Assert.Equal((prbs * 144, rate, 12), (scenario.FrameSymbols, scenario.SymbolRate, scenario.Coherence));
    }

    [Theory]
    [InlineData(1, 9, 2)]
    [InlineData(1, 17, 6)]
    [InlineData(2, 27, 8)]
    [InlineData(3, 15, 4)]
    public void The_mcs_sets_the_modulation(int table, int mcs, int bitsPerSymbol) =>
        Assert.Equal(bitsPerSymbol, Parse($"{{code: ldpc, mcs_table: {table}, mcs: {mcs}}}").Constellation.BitsPerSymbol);

    [Theory]
    [InlineData("code: ldpc\nmcs_table: 2\nmcs: 28", "mcs is 28", "0 to 27")]
    [InlineData("code: ldpc\nmcs: 29", "mcs is '29'", "0 to 28")]
    [InlineData("code: ldpc\nmcs: 20\nmodulation: qpsk", "modulation is qpsk", "would be 64qam")]
    [InlineData("carrier: {bandwidth: 100MHz, spacing: 15kHz}", "does not have at a spacing of 15kHz", "45, 50 MHz")]
    [InlineData("carrier: {spacing: 120kHz}", "carrier.spacing", "60kHz")]
    [InlineData("carrier: {bandwidth: 20MHz, prbs: 52}", "carrier.prbs is 52", "only 51")]
    [InlineData("carrier: {prbs: 1}\ncsi: pilots\nusers: 13", "only 12 pilots", "at least 2 PRBs")]
    [InlineData("carrier: {csi_block: [4, 5]}", "do not divide", "1, 2, 3, 4, 6 or 12")]
    [InlineData("carrier: {prbs: 2}\nframe_symbols: 256", "would be 288", "carrier.prbs")]
    [InlineData("carrier: {}\nchannel: {coherence: 16}", "would be 12", "carrier.csi_block")]
    [InlineData("channel: tdl", "needs a carrier", "Add one")]
    [InlineData("carrier: {}\nchannel: {model: tdl, sector: 10}", "sector", "cdl")]
    public void What_does_not_fit_is_refused_with_what_would(string text, string cause, string cure)
    {
        var message = Refusal(() => Parse(text));
        Assert.StartsWith("s.yaml:", message);
        Assert.Contains(cause, message);
        Assert.Contains(cure, message);
    }

    // TDL-C's last tap lies at 8.7 delay spreads. A comb of 16 at 30 kHz has a period of 2.08 µs.
    [Theory]
    [InlineData("100ns", false)]
    [InlineData("1us", true)]
    public void A_comb_that_is_too_sparse_for_the_delay_spread_gets_a_caution(string spread, bool cautioned)
    {
        var scenario =
            Parse($"{{users: 16, csi: pilots, carrier: {{prbs: 8}}, channel: {{model: tdl, delay_spread: {spread}}}}}");
        Assert.Equal(cautioned, Experiment.Load(scenario).Cautions.Any(
            caution => caution.Contains("too sparse", StringComparison.Ordinal)));
    }

    // Over the nine symbols between the pilots, J₀ is 0.90 at 100 km/h and 0.25 at 300.
    [Theory]
    [InlineData(100, false)]
    [InlineData(300, true)]
    public void A_channel_that_changes_too_fast_for_the_pilots_gets_a_caution(int speed, bool cautioned)
    {
        var scenario = Parse($"{{users: 4, csi: pilots, carrier: {{prbs: 2}}, channel: {{model: tdl, speed_kmh: {speed}}}}}");
        Assert.Equal(
            cautioned, Experiment.Load(scenario).Cautions.Any(caution => caution.Contains("too fast", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_written_scenario_reads_back_and_its_modulation_and_frame_still_follow_a_change()
    {
        var scenario = Parse("""
            carrier: {bandwidth: 50MHz, spacing: 60kHz, frequency: 2.14GHz, prbs: 5, csi_block: 7x3}
            channel: {model: cdl, profile: e, delay_spread: 33.3ns, speed_kmh: 12.5, sector: 10}
            code: ldpc
            mcs_table: 2
            mcs: 3
            decoder_iterations: 7
            """);
        var text = ScenarioWriter.Write(scenario);
        var back = Parse(text);
        Assert.Equal(
            (scenario.Carrier, scenario.ChannelOptions, scenario.CodeOptions, 21),
            (back.Carrier, back.ChannelOptions, back.CodeOptions, back.Coherence));

        var changed = Load(text, "mcs=27", "carrier.prbs=2", "carrier.csi_block=[2,6]");
        Assert.Equal((8, 288, 12), (changed.Constellation.BitsPerSymbol, changed.FrameSymbols, changed.Coherence));
    }
}
