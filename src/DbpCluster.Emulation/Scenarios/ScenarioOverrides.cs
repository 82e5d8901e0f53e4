using DbpCluster.Arrays;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Scenarios.Yaml;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>Applies each <c>--set KEY=VALUE</c> to a scenario as typed, before any of it is checked.</summary>
internal sealed class ScenarioOverrides(YamlMap scenario)
{
    private const string ReceiverPrefix = "receivers.";

    // A default name changes with the receiver's keys, and a later --set may still use the one that it had.
    private readonly Dictionary<string, int> _receiverNames = [];

    public YamlMap Scenario { get; private set; } = scenario;

    public void Apply(string set)
    {
        var place = new Place($"--set {Wording.Excerpt(set, 200)}", IsOption: true);
        if (!set.Contains('=') || set.TrimStart()[0] == '=')
        {
            throw place.Refusal("this must be KEY=VALUE, as in --set channel.coherence=1.");
        }

        Scenario = set.StartsWith(ReceiverPrefix, StringComparison.OrdinalIgnoreCase)
            ? SetInReceiver(set[ReceiverPrefix.Length..], place)
            : Assign(ScenarioKeys.Top, Scenario, set, place);
        if (Scenario.Find(ReceiverKeys.Receivers.Name)?.Place == place)
        {
            _receiverNames.Clear();
        }
    }

    private static YamlMap Assign(SectionKey section, YamlMap map, string assignment, Place place)
    {
        var parts = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        var path = parts[0].Split('.').Select(YamlMap.Normalize).ToArray();
        return path.Length > 2 ? throw place.Refusal($"a scenario has no key '{Wording.Excerpt(parts[0])}': it has too many dots.")
            : Set(section, map, path, parts[1], place);
    }

    private static YamlMap Set(SectionKey? section, YamlMap map, string[] path, string text, Place place)
    {
        var key = section?.Find(path[0]);
        if (path.Length > 1)
        {
            var inner = map.Find(path[0])?.Value;
            var before = (inner is null ? null : (key as SectionKey)?.AsMap(inner)) ?? inner as YamlMap ?? new YamlMap(place, []);
            var after = Set(key as SectionKey, before, path[1..], text, place);
            return ReferenceEquals(after, before) ? map : map.With(new(place, path[0], after));
        }

        // An empty value leaves the key as it is, so that a script can pass on a variable that may be unset.
        return text == "" && key is not null ? map
            : key is { IsText: true } && text[0] is not ('"' or '\'') ? map.With(new(place, path[0], new YamlScalar(place, text)))
            : map.With(new(place, path[0], YamlTree.Parse(text, place)));
    }

    private YamlMap SetInReceiver(string assignment, Place place)
    {
        var section = ReceiverKeys.Receivers;
        var entry = Scenario.Find(section.Name) is { Value.IsNull: false } given ? given : DefaultReceivers();
        var items = entry.Value.AsItems().ToList();
        var names = items.ConvertAll(item => ReceiverReader.NameOf(ReceiverReader.Open(item)));
        for (var i = 0; i < names.Count; i++)
        {
            _receiverNames[names[i]] = i;
        }

        // A name may hold dots and equals signs, so the longest one that fits tells where the key starts.
        var name = _receiverNames.Keys
            .Where(name => assignment.StartsWith(name + ".", StringComparison.OrdinalIgnoreCase)
                && assignment[name.Length..].Contains('='))
            .MaxBy(name => (name.Length, assignment.StartsWith(name, StringComparison.Ordinal)));
        if (name is null)
        {
            var typed =
                assignment[..Math.Max(0, assignment.LastIndexOf('.', assignment.LastIndexOf('=') is >= 0 and var at ? at : 0))];
            throw place.Refusal(
                "this must be receivers.NAME.KEY=VALUE, with the name of a receiver."
                + $"{(typed == "" ? "" : Spelling.Suggestion(typed, names))} "
                + $"The receivers are {string.Join(", ", names.Select(known => $"'{Wording.Excerpt(known)}'"))}.");
        }

        var index = _receiverNames[name];
        items[index] = Assign(section, section.AsMap(items[index])!, assignment[(name.Length + 1)..], place);
        return Scenario.With(new(Scenario.Place, section.Name, new YamlList(entry.Value.Place, items)));
    }

    private YamlEntry DefaultReceivers() =>
        new(Scenario.Place, ReceiverKeys.Receivers.Name, YamlTree.Parse($"name: {ReceiverReader.DefaultDetector}", Scenario.Place));
}
