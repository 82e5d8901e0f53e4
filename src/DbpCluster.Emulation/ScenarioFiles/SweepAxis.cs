using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>One value of a swept key.</summary>
/// <param name="Text">As results show it.</param>
/// <param name="Yaml">As a scenario takes it, with a place that names it.</param>
internal sealed record SweptValue(string Text, YamlValue Yaml);

/// <summary>A swept key with its values, each of which suits the key by itself.</summary>
internal sealed class SweepAxis
{
    private SweepAxis(YamlEntry entry, ScenarioDocument document)
    {
        var typed = entry.Typed.Trim();
        var dot = PluginOptions.DotBeforeKey(typed);
        (Place, List) = (entry.Place, document.Catalogue.ListAround(typed));
        Receiver = List is null ? null : typed[Math.Min(List.Name.Length + 1, dot)..dot];
        Path = YamlMap.Normalize(List is null ? typed : typed[(dot + 1)..]).Split('.');
        Name = List is null ? string.Join('.', Path) : $"{List.Name}.{Receiver}.{KeyName}";
        Key = FindKey(document.Catalogue);

        var (name, writer) = ($"sweep.{Wording.Excerpt(Name, 200)}", new CanonicalWriter(document));
        var range = entry.Value is YamlMap map && (Key is ValueKey || map.Entries.Any(one => RangeRule.OfSweep.Has(one.Key)))
            ? map
            : null;
        var items = range is not null
            ? [.. RangeRule.OfSweep.Read(range, name).Select(number => new YamlScalar(Place, YamlSyntax.Number(number)))]
            : entry.Value is YamlMap or { IsEmpty: true } or YamlList { Items: [] }
                ? throw entry.Value.Mismatch(
                    name, "a list such as [1, 2, 4] or a range such as {from: 1, to: 4}",
                    Key is SectionKey ? $" Name a key within it as {Name}.KEY." : "")
            : ListRules.Items(entry.Value, ',');
        var spelled = items.Select(item => writer.Yaml(Key, item, $"a value of {name}")).ToList();
        var shown = items.Select(item => writer.Shown(Key, item, name)).ToList();
        var values = spelled.Zip(shown, (yaml, one) => (Yaml: yaml, one.Text)).ToList();

        // Different places may have one name, as the files day1/users.csv and day2/users.csv do. The later ones get a number.
        var namesakes = values.Distinct().ToLookup(value => value.Text);
        values = values.ConvertAll(value => namesakes[value.Text].ToList().IndexOf(value) is > 0 and var earlier
            ? value with { Text = $"{value.Text} #{earlier + 1}" }
            : value);
        HoldsText = shown.Exists(one => one.IsText && Quantities.Number(one.Text) is not null);
        if (values.CountBy(value => value.Text).FirstOrDefault(text => text.Value > 1).Key is { } repeated)
        {
            throw Place.Refusal($"{name} has the value {Wording.Excerpt(repeated)} twice. Give each once.");
        }

        var swept = new Place($"{Place}: {name}") { IsSwept = true };
        Values = values.ConvertAll(value => new SweptValue(
            value.Text,
            value.Yaml is ['[' or '{' or '"', ..] ? YamlTree.Parse(value.Yaml, swept) : new YamlScalar(swept, value.Yaml)));
        Yaml = range is null
            ? YamlSyntax.List(values.Select(value => value.Yaml))
            : $"{{{string.Join(", ", range.Entries.Select(one => $"{one.Key}: {((YamlScalar)one.Value).Text}"))}}}";
    }

    /// <summary>The key as <c>--set</c> takes it.</summary>
    public string Name { get; }

    public Place Place { get; }

    /// <summary>For a key of a receiver or a precoder, its list.</summary>
    public SectionKey? List { get; }

    /// <summary>The name of the receiver whose key it is, a star for all, or null for a key of the system.</summary>
    public string? Receiver { get; }

    /// <summary>The key within the scenario, or within a receiver.</summary>
    public IReadOnlyList<string> Path { get; }

    public Key Key { get; }

    /// <summary>The key's own name. A plug-in's option keeps its prefix, since it may be named as another key is.</summary>
    public string KeyName => Path is [PluginOptions.Group, var option] ? PluginOptions.Prefix + option : Path[^1];

    public IReadOnlyList<SweptValue> Values { get; }

    /// <summary>Whether a value is text that looks like a number, such as the version "1.10". Then all stay text.</summary>
    public bool HoldsText { get; }

    /// <summary>The values as a scenario file holds them.</summary>
    public string Yaml { get; }

    public static bool AreIn(Section top) =>
        top.Value(ScenarioKeys.Sweep) is not (null or { IsEmpty: true } or YamlMap { Entries: [] });

    /// <exception cref="Phy.BadInputException">A key or a value is bad.</exception>
    public static List<SweepAxis> AllIn(Section top, ScenarioDocument document) => top.Value(ScenarioKeys.Sweep) switch
    {
        YamlMap map => [.. map.Entries.Where(entry => !entry.Value.IsNull).Select(entry => new SweepAxis(entry, document))],
        var other => throw other!.Mismatch("sweep", "a set of keys with their values, such as {users: [8, 16]}"),
    };

    /// <summary>Whether it is a key of the receiver of that name.</summary>
    public bool IsOf(SectionKey list, string receiver) => list == List
        && (Receiver == ScenarioOverrides.EveryReceiver || string.Equals(Receiver, receiver, StringComparison.OrdinalIgnoreCase));

    private Key FindKey(Catalogue catalogue)
    {
        var section = List ?? catalogue.Top;
        var key = Receiver is not null && Path is [PluginOptions.Group, _]
            ? new Key<object>(KeyName, PluginOptions.Value, "")
            : section.Find(Path);
        if (key is null && !section.IsTooLong(Path))
        {
            // Opening a section with the key refuses it, with the advice that a scenario file gets.
            var keys = new Section(section, section.With(new(Place, []), Path, new YamlList(Place, []), Place), catalogue.Top);
            keys = section.Find(Path[0]) is SectionKey inner ? keys.Open(inner) : keys;
            _ = Path is [_, var outer, _] ? keys.Find((ValueKey)keys.Key.Find(outer)!) : null;
        }

        return Receiver == ""
            ? throw Place.Refusal(
                $"a {section.Item}'s key is swept as {section.Name}.NAME.{KeyName}, or {section.Name}.*.{KeyName}.")
            : key is null ? throw Place.Refusal($"a scenario has no key '{Wording.Excerpt(Name)}' to sweep.")
            : key is OtherKey || (Receiver is not null && KeyName == ReceiverKeys.Name.Name)
                ? throw Place.Refusal($"{Wording.Excerpt(Name)} cannot be swept.")
            : key;
    }
}
