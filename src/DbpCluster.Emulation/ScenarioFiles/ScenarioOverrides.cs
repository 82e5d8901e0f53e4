using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>
/// Applies <c>--set</c>, <c>--sweep</c> and <c>--frames</c> to a scenario as typed, before any of it is checked.
/// </summary>
/// <param name="scenario">Its keys.</param>
/// <param name="catalogue">What it can name.</param>
/// <param name="isBuiltIn">Whether it is one of ours, and so holds nothing that the user has typed.</param>
internal sealed class ScenarioOverrides(YamlMap scenario, Catalogue catalogue, bool isBuiltIn)
{
    public const string EveryReceiver = "*";
    private const string SweepPrefix = "sweep.";
    private static readonly Place FramesOption = new("--frames", IsOption: true);

    // A default name changes with the receiver's keys, and a later --set or a sweep may still use the one that it had.
    private readonly Dictionary<SectionKey, Dictionary<string, int>> _names =
        catalogue.Lists.ToDictionary(list => list, _ => new Dictionary<string, int>());
    private readonly List<(string Key, Place Place)> _setKeys = [];
    private YamlMap _scenario = scenario;

    private YamlMap? Swept => _scenario.Find(ScenarioKeys.Sweep.Name)?.Value as YamlMap;

    public YamlMap Apply(IEnumerable<string> sets, IEnumerable<string> sweeps, long? frames)
    {
        // The default receivers follow from the system and its sweep, so changes to the receivers come after those.
        var byList = sets.ToLookup(set => catalogue.ListAround($"{set.Split('=', '.')[0].Trim()}.") is not null);
        SetAll(byList[false]);
        foreach (var sweep in sweeps)
        {
            AddToSweep(sweep, new Place($"--sweep {Wording.Excerpt(sweep, 200)}", IsOption: true));
        }

        SetAll(byList[true]);
        if (frames is not null)
        {
            Set($"stop={{min_frames: {frames}, max_frames: {frames}}}", FramesOption);
        }

        RefuseOverriddenSet();

        foreach (var list in catalogue.Lists)
        {
            KeepSweptNames(list);
        }

        SetOtherDirectionAside();
        return _scenario;
    }

    /// <summary>Null where the assignment changes nothing.</summary>
    private static YamlMap? Assign(SectionKey section, YamlMap map, string assignment, Place place)
    {
        var parts = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        var (path, text) = (Array.ConvertAll(parts[0].Split('.'), YamlMap.Normalize), parts[1]);
        var key = section.Find(path);

        // An empty value leaves the key as it is, so that a script can pass on a variable that may be unset.
        return section.IsTooLong(path)
            ? throw place.Refusal($"a scenario has no key '{Wording.Excerpt(parts[0])}': it has too many dots.")
            : text == "" && key is not null ? null
            : section.With(
                map, path, key is ValueKey { IsText: true } && text[0] is not ('"' or '\'') ? new YamlScalar(
                    place, text) : YamlTree.Parse(text, place), place);
    }

    private static bool Holds(string section, string key) => key.StartsWith(section + ".", StringComparison.Ordinal);

    // A receiver's name may hold an equals sign, so the key ends at the last one before any list or set of keys.
    private static (string Key, string Values) SplitAtValues(string assignment)
    {
        var values = assignment.IndexOfAny(['[', '{']);
        var end = assignment.AsSpan(0, values < 0 ? assignment.Length : values).LastIndexOf('=');
        return (assignment[..Math.Max(end, 0)].Trim(), assignment[(end + 1)..]);
    }

    private void SetAll(IEnumerable<string> sets)
    {
        foreach (var set in sets)
        {
            Set(set, new Place($"--set {Wording.Excerpt(set, 200)}", IsOption: true));
        }
    }

    private void Set(string set, Place place)
    {
        if (!set.Contains('=') || set.TrimStart()[0] == '=')
        {
            throw place.Refusal("this must be KEY=VALUE, as in --set channel.coherence=1.");
        }

        if (set.StartsWith(SweepPrefix, StringComparison.OrdinalIgnoreCase))
        {
            AddToSweep(set[SweepPrefix.Length..], place);
            return;
        }

        var list = catalogue.ListAround(set);
        var changed = list is null
            ? Assign(catalogue.Top, _scenario, set, place)
            : SetInReceivers(list, set[(list.Name.Length + 1)..], place);
        if (changed is not null)
        {
            _scenario = changed;
            Fix(YamlMap.Normalize(list is not null ? SplitAtValues(set).Key : set.Split('=')[0].Trim()), place);
        }

        foreach (var replaced in catalogue.Lists.Where(one => _scenario.Find(one.Name)?.Place == place))
        {
            _names[replaced].Clear();
        }
    }

    private void AddToSweep(string assignment, Place place)
    {
        var (key, values) = SplitAtValues(assignment);
        if (key == "")
        {
            throw place.Refusal("this must be KEY=VALUES, as in --sweep 'users=[8,16]'.");
        }

        var entry = new YamlEntry(place, YamlMap.Normalize(key), YamlTree.Parse(values, place)) { Typed = key };
        if (Swept?.Find(entry.Key) is { Place.IsOption: true, Value.IsNull: false } earlier)
        {
            throw place.Refusal($"{earlier.Place} sweeps that key too. Give all its values in one list.");
        }

        _scenario = _scenario.With(new(place, ScenarioKeys.Sweep.Name, (Swept ?? new(place, [])).With(entry)));
    }

    /// <summary>A key that is set is no longer swept by the file. <c>--frames</c> sets every key of the stop rule.</summary>
    private void Fix(string key, Place place)
    {
        _setKeys.Add((key, place));
        if (_scenario.Find(ScenarioKeys.Sweep.Name) is { Value: YamlMap swept } entry)
        {
            var kept = swept.Without(other => other == key || (place == FramesOption && Holds(key, other)));
            if (swept.Entries.Except(kept.Entries).FirstOrDefault(dropped => dropped.Place.IsOption) is { } typed)
            {
                throw place.Refusal($"this fixes {key}, but {typed.Place} sweeps it. Keep one of the two.");
            }

            _scenario = _scenario.With(entry with { Value = kept });
        }
    }

    private void RefuseOverriddenSet()
    {
        foreach (var (key, place) in _setKeys)
        {
            var starred = catalogue.ListAround(key) is { } list
                ? $"{list.Name}.{EveryReceiver}{key[PluginOptions.DotBeforeKey(key)..]}"
                : key;
            if (Swept?.Entries.FirstOrDefault(
                entry => !entry.Value.IsNull && (entry.Key == key || entry.Key == starred || Holds(entry.Key, key))) is { } swept)
            {
                throw place.Refusal(
                    $"this would have no effect, since {swept.Typed} is swept ({swept.Place}). "
                    + (swept.Key == starred && starred != key
                        ? "To keep one receiver out of that, give it a sweep of one value with --sweep."
                        : "Keep one of the two."));
            }
        }
    }

    private YamlMap? SetInReceivers(SectionKey list, string assignment, Place place)
    {
        var receivers = OpenReceivers(list);
        var names = receivers.ConvertAll(keys => ReceiverReader.NameOf(keys, catalogue));
        for (var i = 0; i < names.Count; i++)
        {
            _names[list][names[i]] = i;
        }

        // A name may hold dots and equals signs, so the longest one that fits tells where the key starts.
        var name = _names[list].Keys.Append(EveryReceiver)
            .Where(name => assignment.StartsWith(name + ".", StringComparison.OrdinalIgnoreCase)
                && assignment[name.Length..].Contains('='))
            .MaxBy(name => (name.Length, assignment.StartsWith(name, StringComparison.Ordinal)));
        if (name is null)
        {
            var typed = assignment[..Math.Max(0, assignment.LastIndexOf('.', Math.Max(assignment.LastIndexOf('='), 0)))];
            throw place.Refusal(
                $"this must be {list.Name}.NAME.KEY=VALUE, with the name of a {list.Item}.{NameAdvice(list, typed, names)}");
        }

        assignment = assignment[(name.Length + 1)..];
        var key = YamlMap.Normalize(assignment.Split('=')[0].Trim());
        var chosen = _names[list].TryGetValue(name, out var index)
            ? [receivers[index]]
            : receivers.FindAll(keys => ReceiverReader.CanHave(keys, KeyIn(keys), catalogue));
        var changed = chosen.ToDictionary(
            keys => keys,
            keys => Assign(list, keys.Map, KeyIn(keys)[..^key.Length] + assignment, place));
        return chosen.Count == 0 ? throw place.Refusal($"no {list.Item} has the option {key}.")
            : changed.ContainsValue(null) ? null
            : WithReceivers(list, receivers.Select(keys => changed.GetValueOrDefault(keys) ?? keys.Map));

        string KeyIn(Section keys) => ReceiverReader.OwnKey(keys, key, catalogue);
    }

    /// <summary>For a name that is none of these: the nearest, and then all.</summary>
    public static string NameAdvice(SectionKey list, string typed, IReadOnlyCollection<string> names) =>
        $"{(typed == "" ? "" : Spelling.Suggestion(typed, names))} "
        + $"The {list.Name} are {string.Join(", ", names.Select(known => $"'{Wording.Excerpt(known)}'"))}.";

    /// <summary>
    /// A direction that is set drops the other one's list from a scenario that has both, and from a built-in one.
    /// </summary>
    private void SetOtherDirectionAside()
    {
        if (_scenario.Find(ScenarioKeys.Direction.Name) is { Place.IsOption: true })
        {
            var own = catalogue.ListOf(new Section(catalogue.Top, _scenario).Get(ScenarioKeys.Direction, Direction.Uplink));
            var other = catalogue.Lists.Single(list => list != own).Name;
            var isChanged = _setKeys.Exists(set => set.Key == other || Holds(other, set.Key));
            _scenario =
                _scenario.Without(key => key == other && !isChanged && (isBuiltIn || _scenario.Find(own.Name) is not null));
        }
    }

    /// <summary>A receiver that a sweep names keeps that name, whatever <c>--set</c> has changed in it.</summary>
    private void KeepSweptNames(SectionKey list)
    {
        foreach (var (name, index) in _names[list])
        {
            var prefix = YamlMap.Normalize($"{list.Name}.{name}.");
            if (Swept?.Entries.FirstOrDefault(
                entry => entry.Key.StartsWith(prefix, StringComparison.Ordinal)) is { Place: var place })
            {
                var items = OpenReceivers(list).Select((keys, at) => at == index && !keys.Has(ReceiverKeys.Name)
                    ? keys.Map.With(new(place, ReceiverKeys.Name.Name, new YamlScalar(place, name)))
                    : keys.Map);
                _scenario = WithReceivers(list, items);
            }
        }
    }

    private List<Section> OpenReceivers(SectionKey list) =>
    [
        .. ReceiverReader.ListIn(_scenario, list, catalogue).AsItems().Select(item => ReceiverReader.Open(item, list, catalogue)),
    ];

    private YamlMap WithReceivers(SectionKey list, IEnumerable<YamlValue> items) => _scenario.With(
        new(_scenario.Place, list.Name, new YamlList(ReceiverReader.ListIn(_scenario, list, catalogue).Place, [.. items])));
}
