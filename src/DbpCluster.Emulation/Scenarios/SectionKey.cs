using System.Text.Json.Nodes;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>A key that holds other keys.</summary>
internal sealed class SectionKey(string name, string description, IReadOnlyList<Key> keys) : Key(name, description)
{
    private readonly Dictionary<string, Key> _byName = keys.ToDictionary(key => key.Name);

    public IReadOnlyList<Key> Keys => keys;

    public IReadOnlyList<ValueKey> ValueKeys { get; } = [.. keys.OfType<ValueKey>()];

    /// <summary>The key that a lone word stands for, as <c>channel: awgn</c> does for the model.</summary>
    public string? Shorthand { get; init; }

    /// <summary>Where it holds a list of such sections, what one of them is called.</summary>
    public string? Item { get; init; }

    public bool IsList => Item is not null;

    public Key? Find(string key) => _byName.GetValueOrDefault(key);

    /// <summary>The value as a set of keys, or null where it is something else.</summary>
    public YamlMap? AsMap(YamlValue value) => value switch
    {
        YamlMap map => map,
        { IsEmpty: true } or { IsNull: true } => new YamlMap(value.Place, []),
        YamlScalar when Shorthand is not null => new YamlMap(value.Place, [new(value.Place, Shorthand, value)]),
        _ => null,
    };

    /// <summary>Its keys as typed, with a value put at the path of one or two names.</summary>
    public YamlMap With(YamlMap map, IReadOnlyList<string> path, YamlValue value, Place place)
    {
        if (path is [var outer, var name])
        {
            var inner = map.Find(outer)?.Value;
            var before = (inner is null ? null : (Find(outer) as SectionKey)?.AsMap(inner)) ?? inner as YamlMap ?? new(place, []);
            value = before.With(new(place, name, value));
        }

        return map.With(new(place, path[0], value));
    }

    /// <summary>The key at a path of one or two names, or null.</summary>
    public Key? Find(IReadOnlyList<string> path) =>
        path is [var outer, var name] ? (Find(outer) as SectionKey)?.Find(name) : path is [var only] ? Find(only) : null;

    public override JsonObject Schema()
    {
        var section = ScenarioSchema.Object(keys);
        section = Shorthand is null ? section : SchemaParts.AnyOf(section, _byName[Shorthand].Schema());
        return IsList ? SchemaParts.List(section, ScenarioKeys.MostReceivers) : section;
    }
}
