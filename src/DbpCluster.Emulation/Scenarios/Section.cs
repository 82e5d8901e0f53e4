using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys that the user gave in one part of a scenario. None is unknown, and a null is the default.</summary>
internal sealed class Section
{
    private readonly YamlMap _map;
    private readonly string _prefix;
    private readonly SectionKey _top;

    /// <param name="key">The section.</param>
    /// <param name="value">What was typed for it.</param>
    /// <param name="top">The whole scenario's keys, to say where a misplaced one belongs.</param>
    public Section(SectionKey key, YamlValue value, SectionKey? top = null)
    {
        (Key, _top) = (key, top ?? key);
        var isTop = key.Path == ScenarioKeys.TopName;
        var subject = isTop ? "a scenario" : key.IsList ? $"a {key.Item}" : key.Path;
        _prefix = isTop || key.IsList ? "" : key.Path + ".";
        _map = key.AsMap(value) ?? throw value.Mismatch(
            isTop ? "the scenario" : subject, "a set of keys, each written as 'key: value'", $" {Listing(key)}");
        if (_map.Entries.FirstOrDefault(entry => key.Find(entry.Key) is null) is { } unknown)
        {
            throw unknown.Place.Refusal($"{subject} has no key '{Wording.Excerpt(unknown.Key)}'.{Advice(key, unknown.Key)}");
        }
    }

    public SectionKey Key { get; }

    public YamlMap Map => _map;

    public bool Has(Key key) => Entry(key) is not null;

    public YamlValue? Value(Key key) => Entry(key)?.Value;

    /// <summary>Where the key was given, or null.</summary>
    public Place? PlaceOf(Key? key) => Entry(key)?.Place;

    /// <summary>The key's value, or null where it is not given.</summary>
    public object? Find(ValueKey key) =>
        Value(key) is { } value ? ((ValueKey)Key.Find(key.Name)!).Read(value, _prefix + key.Name) : null;

    public T Get<T>(Key<T> key, T otherwise)
        where T : notnull => Find(key) is T value ? value : otherwise;

    /// <summary>The part of a whole scenario in which the key stands.</summary>
    public Section Around(ValueKey key) => Key.Find(key.Path.Split('.')[0]) is SectionKey section ? Open(section) : this;

    public Section Open(SectionKey key) => Open(key, Value(key) ?? new YamlMap(_map.Place, []));

    public Section Open(SectionKey key, YamlValue value) => new((SectionKey)Key.Find(key.Name)!, value, _top);

    /// <summary>
    /// Refuses values that do not fit together. It names a swept value or a <c>--set</c> among them, since the file was right
    /// without it, or else the first that was given.
    /// </summary>
    public BadInputException Conflict(string message, params Place?[] places) =>
        (places.OfType<Place>().MaxBy(place => place.Precedence) ?? _map.Place).Refusal(message);

    private static string Listing(SectionKey section) =>
        $"The keys are {string.Join(", ", section.Keys.Select(key => key.Name).Where(name => name[0] != '$'))}.";

    private string Advice(SectionKey section, string typed)
    {
        var home = _top.Keys.OfType<SectionKey>().Prepend(_top).OrderByDescending(other => section.IsList && other.IsList)
            .FirstOrDefault(other => other.Find(typed) is not null);
        return section.IsList && home is { IsList: true } ? $" It is a key of {home.Name}. {Listing(section)}"
            : home == _top ? " It belongs at the top of the scenario, not indented."
            : home is { IsList: true } ? $" It belongs to one of the {home.Name}, as {home.Name}.NAME.{typed}."
            : home is not null ? $" It belongs under {home.Name}, as {home.Name}.{typed}."
            : section.IsList && Value(ReceiverKeys.Detector) is YamlScalar { Text: var detector }
                && DetectorCatalogue.BuiltIn.Find(detector) is null
                ? $" A plug-in's options go under options, as receivers.NAME.options.{Wording.Excerpt(typed)}."
            : typed is [>= '0' and <= '9', ..] ? " If it follows a decimal comma, write a decimal point."
            : typed.Contains(':') ? " Put a space after the colon."
            : $"{Spelling.Suggestion(typed, section.Keys.Select(key => key.Name))} {Listing(section)}";
    }

    private YamlEntry? Entry(Key? key) => key is not null && _map.Find(key.Name) is { Value.IsNull: false } entry ? entry : null;
}
