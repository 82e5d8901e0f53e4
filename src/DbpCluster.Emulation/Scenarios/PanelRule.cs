using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Channels.Selective;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The rule for <c>channel.array</c>, whose value is a set of keys.</summary>
internal static class PanelRule
{
    private static readonly Rule<int> Count = Rules.Count(1, SystemLimits.Antennas);
    private static readonly Rule<double> Distance = Rules.Number(0, 100, aboveLeast: true);
    private static readonly Rule<ElementPattern> PatternName =
        Rules.Choice([ElementPattern.Isotropic, ElementPattern.Sector], pattern => pattern.Name);

    private static readonly Key<int> Rows = new("rows", Count, "Default: 1.");
    private static readonly Key<int> Columns = new("columns", Count, "Default: as many as the antennas fill.");

    private static readonly Key<int> Polarizations =
        new("polarizations", Rules.Count(1, 2), "1 is vertical, and 2 are slanted by 45 degrees either way. Default: 1.");

    // Without quotes, YAML takes 38.901 for a number.
    private static readonly Key<ElementPattern> Pattern = new(
        "pattern", PatternName with { Schema = () => SchemaParts.AnyOf(PatternName.Schema(), new() { ["const"] = 38.901 }) },
        "That of each element. Default: isotropic.");

    private static readonly Key<(double Horizontal, double Vertical)> Spacing = new(
        "spacing",
        new(ReadSpacing, both => YamlSyntax.List([Distance.Write(both.Horizontal), Distance.Write(both.Vertical)]),
            () => SchemaParts.AnyOf(Distance.Schema(), SchemaParts.List(Distance.Schema(), 2))),
        "Between columns and between rows, in wavelengths, or one value for both. Default: 0.5.");

    public static SectionKey Parts { get; } = new("channel.array", "", [Rows, Columns, Polarizations, Pattern, Spacing]);

    public static Rule<AntennaPanel> Rule { get; } = new(Read, Write, Parts.Schema);

    private static AntennaPanel Read(YamlValue value, string name)
    {
        var (keys, usual) = (new Section(Parts, value), new AntennaPanel());
        return new()
        {
            Rows = keys.Get(Rows, usual.Rows),
            Columns = (int?)keys.Find(Columns),
            Polarizations = keys.Get(Polarizations, usual.Polarizations),
            Pattern = keys.Get(Pattern, usual.Pattern),
            Spacing = keys.Get(Spacing, usual.Spacing),
        };
    }

    private static string Write(AntennaPanel panel) =>
        $"{{rows: {panel.Rows}, {(panel.Columns is { } columns ? $"columns: {columns}, " : "")}"
        + $"polarizations: {panel.Polarizations}, pattern: {panel.Pattern.Name}, spacing: {Spacing.Write(panel.Spacing)}}}";

    private static (double, double) ReadSpacing(YamlValue value, string name) =>
        value is YamlList { Items: [_] or [_, _] } || ListRules.Items(value, ',') is [_]
        ? (Distance.Read(value.AsItems()[0], name), Distance.Read(value.AsItems()[^1], name))
        : throw value.Mismatch(name, "the horizontal and the vertical spacing in wavelengths, as in [0.5, 0.8]");
}
