using System.Text.Json.Nodes;
using DbpCluster.Emulation.Scenarios.Yaml;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Scenarios.Keys;

/// <summary>What a key's value may be: how it is read and written, and how the JSON schema describes it.</summary>
/// <param name="Read">Takes the value and what to call it in a refusal.</param>
/// <param name="Write">Gives YAML on one line.</param>
/// <param name="Schema">Runs only when the schema is asked for.</param>
internal sealed record Rule<T>(Func<YamlValue, string, T> Read, Func<T, string> Write, Func<JsonObject> Schema);

/// <summary>A key of the scenario file.</summary>
internal abstract class Key(string name, string description)
{
    public string Name => name;

    public string Description => description;

    /// <summary>Whether its value is free text, which <c>--set</c> takes as typed.</summary>
    public bool IsText { get; init; }

    public abstract JsonObject Schema();

    public static BadInputException Mismatch(YamlValue value, string name, string expected, string advice = "") =>
        value.Place.Refusal($"{name} is {value.Shown}, but must be {expected}.{advice}");
}

internal sealed class Key<T>(string name, Rule<T> rule, string description) : Key(name, description)
{
    public Rule<T> Rule => rule;

    public string Line(T value) => $"{Name}: {rule.Write(value)}";

    public override JsonObject Schema() => rule.Schema();
}

/// <summary>A key that holds other keys.</summary>
internal sealed class SectionKey(string name, string description, IReadOnlyList<Key> keys) : Key(name, description)
{
    public IReadOnlyList<Key> Keys => keys;

    /// <summary>The key that a lone word stands for, as <c>channel: awgn</c> does for the model.</summary>
    public Key? Shorthand { get; init; }

    /// <summary>Whether it holds a list of such sections.</summary>
    public bool IsList { get; init; }

    public Key? Find(string key) => keys.FirstOrDefault(known => known.Name == key);

    /// <summary>The value as a set of keys, or null where it is something else.</summary>
    public YamlMap? AsMap(YamlValue value) => value switch
    {
        YamlMap map => map,
        { IsEmpty: true } or { IsNull: true } => new YamlMap(value.Place, []),
        YamlScalar when Shorthand is not null => new YamlMap(value.Place, [new(value.Place, Shorthand.Name, value)]),
        _ => null,
    };

    public override JsonObject Schema()
    {
        var section = ScenarioSchema.Object(keys);
        section = Shorthand is null ? section : ScenarioSchema.AnyOf(section, Shorthand.Schema());
        return IsList ? ScenarioSchema.List(section, ScenarioKeys.MostReceivers) : section;
    }
}
