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

    /// <summary>Its keys as typed, with a value put at a path of names.</summary>
    public YamlMap With(YamlMap map, IReadOnlyList<string> path, YamlValue value, Place place)
    {
        if (path.Count > 1)
        {
            var (section, typed) = (Within(path[0]) ?? new(path[0], "", []), map.Find(path[0])?.Value);
            value = section.With(
                (typed is null ? null : section.AsMap(typed)) ?? new(place, []), [.. path.Skip(1)], value, place);
        }

        return map.With(new(place, path[0], value));
    }

    /// <summary>The key at a path of names, or null.</summary>
    public Key? Find(IReadOnlyList<string> path) => path.Count > 1 ? Within(path[0])?.Find([.. path.Skip(1)]) : Find(path[0]);

    /// <summary>Whether a path has more names than any key that begins as it does.</summary>
    public bool IsTooLong(IReadOnlyList<string> path) =>
        path.Count > (Find([.. path.Take(2)]) is ValueKey { Parts: not null } ? 3 : 2);

    /// <summary>The keys that this key holds, or null.</summary>
    public SectionKey? Within(string key) => Find(key) as SectionKey ?? (Find(key) as ValueKey)?.Parts;

    public override JsonObject Schema()
    {
        var section = ScenarioSchema.Object(keys);
        section = Shorthand is null ? section : SchemaParts.AnyOf(section, _byName[Shorthand].Schema());
        return IsList ? SchemaParts.List(section, ScenarioKeys.MostReceivers) : section;
    }
}
