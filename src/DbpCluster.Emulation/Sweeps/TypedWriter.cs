using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Scenarios.Yaml;

namespace DbpCluster.Emulation.Sweeps;

/// <summary>Checks what was typed for a key, and spells it in the one way in which a scenario is written.</summary>
internal sealed class TypedWriter(ScenarioDocument document)
{
    /// <summary>The value as YAML on one line, and as results show it.</summary>
    /// <exception cref="Phy.BadInputException">It does not suit the key.</exception>
    public (string Yaml, string Text) Write(Key key, YamlValue typed, string name)
    {
        if (typed.IsNull)
        {
            return ("null", "default");
        }

        if (key is ValueKey plain)
        {
            var value = document.Read(plain, typed, name);
            var yaml = plain.Write(value);
            return (yaml,
                value is string or ClusterLayout or CsiBlock ? $"{value}"
                : value is IReadOnlyList<double> { Count: 1 } ? yaml[1..^1] : yaml);
        }

        var section = (SectionKey)key;
        var all = (section.IsList ? typed.AsItems() : [typed]).Select(one => WriteSection(section, one)).ToList();
        var text = all is [var only] ? only : YamlSyntax.List(all);
        return (text, text);
    }

    private string WriteSection(SectionKey section, YamlValue typed)
    {
        var keys = new Section(section, typed, document.Catalogue.Top);
        var given = section.ValueKeys.Where(keys.Has).Select(key => (key.Name, Write(key, keys.Value(key)!, key.Path).Yaml))
            .ToList();
        return given is [var only] && only.Name == section.Shorthand
            ? only.Yaml
            : $"{{{string.Join(", ", given.Select(one => $"{one.Name}: {one.Yaml}"))}}}";
    }
}
