using DbpCluster.Arrays;
using DbpCluster.Emulation.Scenarios.Yaml;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Scenarios.Keys;

/// <summary>The keys that the user gave in one part of a scenario. None is unknown, and a null is the default.</summary>
internal sealed class Section
{
    private readonly YamlMap _map;
    private readonly string _prefix;

    public Section(SectionKey key, YamlValue value)
    {
        var isTop = key.Name == ScenarioKeys.TopName;
        var subject = isTop ? "a scenario" : key.IsList ? "a receiver" : key.Name;
        _prefix = isTop || key.IsList ? "" : key.Name + ".";
        _map = key.AsMap(value) ?? throw Key.Mismatch(
            value, isTop ? "the scenario" : subject, "a set of keys, each written as 'key: value'", $" {Listing(key)}");
        if (_map.Entries.FirstOrDefault(entry => key.Find(entry.Key) is null) is { } unknown)
        {
            throw unknown.Place.Refusal($"{subject} has no key '{Wording.Excerpt(unknown.Key)}'.{Advice(key, unknown.Key)}");
        }
    }

    public bool Has(Key key) => Entry(key) is not null;

    public YamlValue? Value(Key key) => Entry(key)?.Value;

    /// <summary>Where the key was given, or null.</summary>
    public Place? PlaceOf(Key? key) => Entry(key)?.Place;

    public T Get<T>(Key<T> key, T otherwise) => Value(key) is { } value ? key.Rule.Read(value, _prefix + key.Name) : otherwise;

    public T? Find<T>(Key<T> key)
        where T : struct => Has(key) ? Get(key, default) : null;

    public Section Open(SectionKey key) => new(key, Value(key) ?? new YamlMap(_map.Place, []));

    /// <summary>
    /// Refuses values that do not fit together. It names a <c>--set</c> among them, since the file was right without it,
    /// or else the first that was given.
    /// </summary>
    public BadInputException Conflict(string message, params Place?[] places) =>
        (places.FirstOrDefault(place => place is { IsOption: true }) ?? places.FirstOrDefault(place => place is not null)
            ?? _map.Place)
        .Refusal(message);

    private static string Listing(SectionKey section) =>
        $"The keys are {string.Join(", ", section.Keys.Select(key => key.Name).Where(name => name[0] != '$'))}.";

    private static string Advice(SectionKey section, string typed)
    {
        var home = ScenarioKeys.Top.Keys.OfType<SectionKey>().Prepend(ScenarioKeys.Top)
            .FirstOrDefault(other => other.Find(typed) is not null);
        return home == ScenarioKeys.Top ? " It belongs at the top of the scenario, not indented."
            : home is { IsList: true } ? $" It belongs to one of the receivers, as receivers.NAME.{typed}."
            : home is not null ? $" It belongs under {home.Name}, as {home.Name}.{typed}."
            : typed is [>= '0' and <= '9', ..] ? " If it follows a decimal comma, write a decimal point."
            : typed.Contains(':') ? " Put a space after the colon."
            : $"{Spelling.Suggestion(typed, section.Keys.Select(key => key.Name))} {Listing(section)}";
    }

    private YamlEntry? Entry(Key? key) => key is not null && _map.Find(key.Name) is { Value.IsNull: false } entry ? entry : null;
}
