using System.Text.Json.Nodes;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Testing;
using Json.Schema;
using static DbpCluster.Emulation.Tests.Scenarios.ScenarioText;

namespace DbpCluster.Emulation.Tests.Scenarios;

/// <summary>The schema and the manual stay in step with the reader.</summary>
public class SchemaTests
{
    private static readonly string Text = File.ReadAllText(Repository.PathOf("docs", "scenario.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    [Fact]
    public void The_checked_in_schema_is_the_readers_and_is_a_valid_one()
    {
        Assert.True(
            ScenarioSchema.Text(Catalogue.BuiltIn) == Text.ReplaceLineEndings("\n"),
            "Run: dbp scenarios --schema > docs/scenario.schema.json");
        Assert.True(MetaSchemas.Draft7.Evaluate(JsonNode.Parse(Text)).IsValid);
    }

    [Fact]
    public void The_built_in_scenarios_and_what_the_writer_makes_of_them_are_valid() =>
        Assert.All(BuiltInScenarios.Names.Select(name => BuiltInScenarios.Find(name)!).Append(Everything), text =>
            Assert.Equal((true, true), (IsValid(text), IsValid(ScenarioWriter.Write(Parse(text))))));

    [Theory]
    [InlineData(true, "{antennas: 4096, users: 256, clusters: 256, frame_symbols: 65536, snr_db: [-100, 300]}")]
    [InlineData(true, "{channel: {model: file, path: h.mat, variable: H, axes: [user, antenna, sample], normalize: none}}")]
    [InlineData(
        true, "{$schema: scenario.schema.json, channel: rician, receivers: [mmse, {damping: 1}], link: {rate: 1e9, delay: 0}}")]
    [InlineData(false, "{antenas: 8}")]
    [InlineData(false, "{antennas: 4097}")]
    [InlineData(false, "{users: 1.5}")]
    [InlineData(false, "{clusters: [120, 0]}")]
    [InlineData(false, "{modulation: 8psk}")]
    [InlineData(false, "{snr_db: {from: 1}}")]
    [InlineData(false, "{snr_db: [301]}")]
    [InlineData(false, "{channel: {rho: 2, model: correlated}}")]
    [InlineData(false, "{receivers: []}")]
    [InlineData(false, "{receivers: [{damping: 0}]}")]
    [InlineData(false, "{receivers: [{colour: red}]}")]
    [InlineData(false, "{link: {rate: 25GB}}")]
    [InlineData(false, "{link: {delay: 2}}")]
    public void The_schema_and_the_reader_judge_alike(bool isValid, string text) =>
        Assert.Equal((isValid, isValid), (IsValid(text), Record.Exception(() => Parse(text)) is not BadInputException));

    [Fact]
    public void The_manual_has_one_row_for_each_key_and_each_built_in_scenario()
    {
        var rows = File.ReadAllLines(Repository.PathOf("docs", "scenarios.md"));
        var keys = Catalogue.BuiltIn.Top.Keys.Where(key => key.Name[0] != '$').SelectMany(key =>
            key is SectionKey section
                ? section.Keys.Select(inner => $"{key.Name}{(section.IsList ? ".NAME" : "")}.{inner.Name}")
                : [key.Name]);
        Assert.All(keys.Concat(BuiltInScenarios.Names.Select(name => $"dbp run {name}")), name =>
            Assert.Single(rows, row => row.StartsWith($"| `{name}` |", StringComparison.Ordinal)));
    }

    private static bool IsValid(string yaml) => Schema.Evaluate(ToJson(YamlTree.Parse(yaml, new Place("s.yaml")))).IsValid;

    private static JsonNode? ToJson(YamlValue value) => value switch
    {
        YamlMap map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry.Value)))),
        YamlList list => new JsonArray([.. list.Items.Select(ToJson)]),
        YamlScalar { IsPlain: true } scalar when Quantities.Number(scalar.Text) is not null => JsonNode.Parse(scalar.Text),
        YamlScalar { IsPlain: true, Text: "true" or "false" } flag => JsonNode.Parse(flag.Text),
        _ => ((YamlScalar)value).Text,
    };
}
