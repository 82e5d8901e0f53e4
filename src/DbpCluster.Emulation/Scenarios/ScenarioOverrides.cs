using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Scenarios.Yaml;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>
/// Applies <c>--set</c>, <c>--sweep</c> and <c>--frames</c> to a scenario as typed, before any of it is checked.
/// </summary>
internal sealed class ScenarioOverrides(YamlMap scenario, Catalogue catalogue)
{
    public const string EveryReceiver = "*";
    public const string ReceiverPrefix = ReceiverKeys.Section + ".";
    private const string SweepPrefix = "sweep.";

    // A default name changes with the receiver's keys, and a later --set or a sweep may still use the one that it had.
    private readonly Dictionary<string, int> _receiverNames = [];
    private YamlMap _scenario = scenario;

    private YamlMap? Swept => _scenario.Find(ScenarioKeys.Sweep.Name)?.Value as YamlMap;

    public YamlMap Apply(IEnumerable<string> sets, IEnumerable<string> sweeps, long? frames)
    {
        foreach (var set in sets)
        {
            Set(set, new Place($"--set {Wording.Excerpt(set, 200)}", IsOption: true));
        }

        foreach (var sweep in sweeps)
        {
            AddToSweep(sweep, new Place($"--sweep {Wording.Excerpt(sweep, 200)}", IsOption: true));
        }

        if (frames is not null)
        {
            Set($"stop={{min_frames: {frames}, max_frames: {frames}}}", new Place("--frames", IsOption: true));
            DropFromSweep(key => key.StartsWith("stop.", StringComparison.Ordinal));
        }

        KeepSweptNames();
        return _scenario;
    }

    /// <summary>Null where the assignment changes nothing.</summary>
    private static YamlMap? Assign(SectionKey section, YamlMap map, string assignment, Place place)
    {
        var parts = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        var (path, text) = (Array.ConvertAll(parts[0].Split('.'), YamlMap.Normalize), parts[1]);
        var key = section.Find(path);

        // An empty value leaves the key as it is, so that a script can pass on a variable that may be unset.
        return path.Length > 2 ? throw place.Refusal($"a scenario has no key '{Wording.Excerpt(parts[0])}': it has too many dots.")
            : text == "" && key is not null ? null
            : section.With(
                map, path, key is ValueKey { IsText: true } && text[0] is not ('"' or '\'') ? new YamlScalar(
                    place, text) : YamlTree.Parse(text, place), place);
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

        var changed = set.StartsWith(ReceiverPrefix, StringComparison.OrdinalIgnoreCase)
            ? SetInReceivers(set[ReceiverPrefix.Length..], place)
            : Assign(catalogue.Top, _scenario, set, place);
        if (changed is not null)
        {
            // A key that is set is no longer swept.
            _scenario = changed;
            DropFromSweep(key => YamlMap.Normalize(set).Replace(" =", "=", StringComparison.Ordinal)
                .StartsWith(key + "=", StringComparison.Ordinal));
        }

        if (_scenario.Find(ReceiverKeys.Section)?.Place == place)
        {
            _receiverNames.Clear();
        }
    }

    private void AddToSweep(string assignment, Place place)
    {
        // A receiver's name may hold an equals sign, so the key ends at the last one before the values.
        var values = assignment.IndexOfAny(['[', '{']);
        var end = assignment.AsSpan(0, values < 0 ? assignment.Length : values).LastIndexOf('=');
        var key = end > 0
            ? assignment[..end].Trim()
            : throw place.Refusal("this must be KEY=VALUES, as in --sweep 'users=[8,16]'.");
        var entry = new YamlEntry(place, YamlMap.Normalize(key), YamlTree.Parse(assignment[(end + 1)..], place)) { Typed = key };
        _scenario = _scenario.With(new(place, ScenarioKeys.Sweep.Name, (Swept ?? new(place, [])).With(entry)));
    }

    private void DropFromSweep(Func<string, bool> isDropped)
    {
        if (_scenario.Find(ScenarioKeys.Sweep.Name) is { Value: YamlMap swept } entry)
        {
            _scenario = _scenario.With(entry with { Value = swept.Without(isDropped) });
        }
    }

    private YamlMap? SetInReceivers(string assignment, Place place)
    {
        var receivers = OpenReceivers();
        var names = receivers.ConvertAll(keys => ReceiverReader.NameOf(keys, catalogue));
        for (var i = 0; i < names.Count; i++)
        {
            _receiverNames[names[i]] = i;
        }

        // A name may hold dots and equals signs, so the longest one that fits tells where the key starts.
        var name = _receiverNames.Keys.Append(EveryReceiver)
            .Where(name => assignment.StartsWith(name + ".", StringComparison.OrdinalIgnoreCase)
                && assignment[name.Length..].Contains('='))
            .MaxBy(name => (name.Length, assignment.StartsWith(name, StringComparison.Ordinal)));
        if (name is null)
        {
            var typed = assignment[..Math.Max(0, assignment.LastIndexOf('.', Math.Max(assignment.LastIndexOf('='), 0)))];
            throw place.Refusal($"this must be receivers.NAME.KEY=VALUE, with the name of a receiver.{NameAdvice(typed, names)}");
        }

        assignment = assignment[(name.Length + 1)..];
        var key = YamlMap.Normalize(assignment.Split('=')[0].Trim());
        var chosen = _receiverNames.TryGetValue(name, out var index)
            ? [receivers[index]]
            : receivers.FindAll(keys => ReceiverReader.CanHave(keys, key, catalogue));
        var changed = chosen.ToDictionary(keys => keys, keys => Assign(catalogue.Receivers, keys.Map, assignment, place));
        return chosen.Count == 0 ? throw place.Refusal($"no receiver has the option {key}.")
            : changed.ContainsValue(null) ? null
            : WithReceivers(receivers.Select(keys => changed.GetValueOrDefault(keys) ?? keys.Map));
    }

    /// <summary>For a name that is none of these: the nearest, and then all.</summary>
    public static string NameAdvice(string typed, IReadOnlyCollection<string> names) =>
        $"{(typed == "" ? "" : Spelling.Suggestion(typed, names))} "
        + $"The receivers are {string.Join(", ", names.Select(known => $"'{Wording.Excerpt(known)}'"))}.";

    /// <summary>A receiver that a sweep names keeps that name, whatever <c>--set</c> has changed in it.</summary>
    private void KeepSweptNames()
    {
        foreach (var (name, index) in _receiverNames)
        {
            var prefix = YamlMap.Normalize($"{ReceiverPrefix}{name}.");
            if (Swept?.Entries.FirstOrDefault(
                entry => entry.Key.StartsWith(prefix, StringComparison.Ordinal)) is { Place: var place })
            {
                _scenario = WithReceivers(OpenReceivers().Select((keys, at) => at == index && !keys.Has(ReceiverKeys.Name)
                    ? keys.Map.With(new(place, ReceiverKeys.Name.Name, new YamlScalar(place, name)))
                    : keys.Map));
            }
        }
    }

    private List<Section> OpenReceivers() =>
        [.. ReceiverReader.ListIn(_scenario, catalogue).AsItems().Select(item => ReceiverReader.Open(item, catalogue))];

    private YamlMap WithReceivers(IEnumerable<YamlValue> items) => _scenario.With(
        new(_scenario.Place, ReceiverKeys.Section, new YamlList(ReceiverReader.ListIn(_scenario, catalogue).Place, [.. items])));
}
