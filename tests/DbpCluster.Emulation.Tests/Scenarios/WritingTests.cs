using CsCheck;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

/// <summary>A run's scenario.yaml, and what fusion sends its nodes, must read back as the very scenario.</summary>
public class WritingTests
{
    private static readonly Gen<(double, int, long)> Numbers = Gen.Select(Gen.Double.Unit, Gen.Int[0, 10], Gen.Long[0, long.MaxValue]);

    [Theory]
    [InlineData("null")]
    [InlineData("~")]
    [InlineData("1e3")]
    [InlineData("mmse")]
    [InlineData(" padded ")]
    [InlineData("a: b # c")]
    [InlineData("- [x, {y}]")]
    [InlineData("*alias &anchor !tag")]
    [InlineData("it's \"C:\\new\"")]
    [InlineData("x\nseed: 2\r\n---\n")]
    [InlineData("\u001b[2J\0\u0085\u2028\ufeff")]
    [InlineData("=cmd|' /C calc'!A0")]
    [InlineData("<script>Zürich 北京 📡")]
    public void A_hostile_name_stays_that_name(string name) => AssertNameSurvives(name);

    [Fact]
    public void Any_text_stays_that_text() =>
        Gen.OneOf(Gen.Char[' ', '~'], Gen.Char['\0', '\u00ff'], Gen.Char['\0', '\ud7ff'], Gen.Char['\ue000', '\uffff'])
            .Array[1, 12].Select(letters => new string(letters)).Where(name => !string.IsNullOrWhiteSpace(name))
            .ForAll(500, AssertNameSurvives);

    [Fact]
    public void Any_number_stays_that_number() => Numbers.ForAll(300, drawn =>
    {
        var (unit, decades, seed) = (1 - drawn.Item1, Math.Pow(10, drawn.Item2), drawn.Item3);
        var link = new LinkSettings((1 + unit) * 1e3 * decades, TimeSpan.FromTicks(seed % 600_000_000));
        var scenario = new Scenario { SnrDb = [-100 * unit / decades], Target = Target.Ber(unit / 2 / decades), Link = link }
            .With(ScenarioKeys.Seed, seed);
        var back = Parse(ScenarioWriter.Write(scenario));
        Assert.Equal(
            (scenario.SnrDb[0], scenario.Target.Rate, seed, link), (back.SnrDb[0], back.Target.Rate, back.Seed, back.Link));
    });

    [Theory]
    [InlineData("{model: rician, k_factor_db: -3}")]
    [InlineData("{model: file, path: 'C:\\my data\\h.mat', variable: 's.H', normalize: matrix, coherence: 999}")]
    public void A_channel_keeps_the_keys_of_its_model(string channel)
    {
        var scenario = Parse($"channel: {channel}");
        var back = Parse(ScenarioWriter.Write(scenario));
        Assert.Equal(
            (scenario.Channel, scenario.ChannelOptions, scenario.Get(ChannelKeys.Coherence)),
            (back.Channel, back.ChannelOptions, back.Get(ChannelKeys.Coherence)));
    }

    [Theory]
    [InlineData("topology: star")]
    [InlineData("direction: uplink")]
    [InlineData("adc_bits: ideal")]
    [InlineData("    whiten: true")]
    public void A_default_is_written_but_stays_out_of_the_text_that_stored_journals_have_hashed(string line)
    {
        Assert.Single(ScenarioWriter.Write(Parse("")).Split('\n'), written => written.Trim() == line.Trim());
        Assert.DoesNotContain(line, StoredFormat.JournalText(Parse("")));
    }

    private static void AssertNameSurvives(string name)
    {
        var usual = Parse("channel: {model: file, path: h.mat, axes: [user, antenna]}").With("channel.variable", name);
        var text = ScenarioWriter.Write(
            usual with { Name = name, Receivers = [usual.Receivers[0] with { Name = name }] });
        var back = Parse(text);
        Assert.Equal((name, name, name, 1),
            (back.Name, (string)back.ChannelOptions.Get(StoredChannel.Variable), back.Receivers.Single().Name, back.Seed));
        Assert.Equal(["user", "antenna"], (IReadOnlyList<string>)back.ChannelOptions.Get(StoredChannel.Axes));
        Assert.DoesNotContain(text, letter => char.IsControl(letter) && letter != '\n');
    }
}
