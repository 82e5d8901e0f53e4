using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using static DbpCluster.Emulation.Scenarios.ReceiverKeys;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>
/// Reads a scenario's <c>receivers</c> or <c>precoders</c>, and checks each against the system that it is to run on.
/// </summary>
internal static class ReceiverReader
{
    /// <param name="top">The scenario's keys.</param>
    /// <param name="system">The scenario's users and clusters.</param>
    /// <param name="check">A further check of each one, with its keys as typed.</param>
    public static IReadOnlyList<Receiver> Read(Section top, Scenario system, Action<Receiver, Section> check) =>
        Named(top, system.List, system.Catalogue).ConvertAll(one =>
        {
            var receiver = ReadOne(one.Name, one.Keys, top, system);
            check(receiver, one.Keys);
            return receiver;
        });

    /// <summary>Each receiver's name and keys.</summary>
    /// <exception cref="BadInputException">There are too few or too many, or two have one name.</exception>
    public static List<(string Name, Section Keys)> Named(Section top, SectionKey list, Catalogue catalogue)
    {
        var typed = ListIn(top.Map, list, catalogue);
        var items = typed.IsEmpty ? [] : typed.AsItems();
        if (items.Count is 0 or > ScenarioKeys.MostReceivers)
        {
            throw typed.Place.Refusal($"{list.Name} lists {items.Count}, but must list from 1 to {ScenarioKeys.MostReceivers}.");
        }

        List<(string Name, Section Keys)> named = [];
        foreach (var keys in items.Select(item => Open(item, list, catalogue)))
        {
            var name = NameOf(keys, catalogue);
            if (named.Find(other => other.Name == name).Keys is { } earlier)
            {
                throw keys.Conflict(
                    $"two {list.Name} are named '{Wording.Excerpt(name)}'. Give each a name of its own.",
                    [.. PlacesOfName(keys), .. PlacesOfName(earlier)]);
            }

            named.Add((name, keys));
        }

        return named;

        static Place?[] PlacesOfName(Section keys) =>
            keys.Has(Name) ? [keys.PlaceOf(Name)] : [keys.Map.Place, .. keys.Key.Keys.Select(keys.PlaceOf)];
    }

    /// <summary>The receivers as typed, or the default ones.</summary>
    public static YamlValue ListIn(YamlMap scenario, SectionKey list, Catalogue catalogue) =>
        scenario.Find(list.Name) is { Value.IsNull: false } given
            ? given.Value
            : SystemDefaults.ListOf(list, scenario, catalogue);

    public static Section Open(YamlValue item, SectionKey list, Catalogue catalogue) => item.IsEmpty || item.IsNull
        ? throw item.Mismatch(
            $"a {list.Item}", $"a {list.Shorthand}'s name or a set of keys, such as {{{list.Shorthand}: mmse}}")
        : new Section(list, item, catalogue.Top);

    public static DetectorKind DetectorOf(Section keys, Catalogue catalogue) =>
        keys.Value(ReceiverKeys.Detector) is YamlScalar typed && catalogue.Detectors.Find(typed.Text) is null
        && catalogue.KindsOf(catalogue.Precoders).Find(typed.Text) is { } precoder
            ? throw typed.Place.Refusal($"{precoder} is a precoder. It goes under precoders, with direction: downlink.")
            : (DetectorKind?)keys.Find(KindKey(keys)) ?? catalogue.KindsOf(keys.Key).Default;

    /// <summary>Whether the receiver can have this key: any but an option of another detector.</summary>
    public static bool CanHave(Section keys, string key, Catalogue catalogue) =>
        !IsOption(key, catalogue) || DetectorOf(keys, catalogue).Has(key);

    /// <summary>The key as this receiver has it: for a plug-in, <c>iterations</c> is <c>options.iterations</c>.</summary>
    public static string OwnKey(Section keys, string key, Catalogue catalogue) =>
        IsOption(key, catalogue) && DetectorOf(keys, catalogue).Has(PluginOptions.Prefix + key)
            ? PluginOptions.Prefix + key
            : key;

    /// <summary>The name given, or else the detector and the other keys given, in a fixed order and spelling.</summary>
    public static string NameOf(Section keys, Catalogue catalogue) => (string?)keys.Find(Name) ?? string.Join(
        ' ',
        keys.Key.ValueKeys.Where(key => key != KindKey(keys) && keys.Has(key))
            .SelectMany(key => Settings.Of((key.Name, keys.Find(key))).Words).Prepend(DetectorOf(keys, catalogue).Name));

    /// <summary>The detector with its options and its exchange.</summary>
    /// <exception cref="BadInputException">With the <see cref="BadInputException.Key"/> at fault.</exception>
    public static DetectorChoice ReadDetector(Section keys, Catalogue catalogue)
    {
        var detector = DetectorChoice.Of(
            DetectorOf(keys, catalogue), ValuesOf(keys, key => IsOption(key, catalogue)),
            (string?)keys.Find(ReceiverKeys.Exchange));

        // As with rounds, several passes take per-user, which gives the beliefs of per-sn in far fewer bytes.
        return !keys.Has(ReceiverKeys.Exchange) && keys.Find(Passes) is > 1 ? detector.WithoutPerSumNode() : detector;
    }

    /// <summary>The key <c>detector</c>, or <c>precoder</c>.</summary>
    private static ValueKey KindKey(Section keys) => (ValueKey)keys.Key.Find(keys.Key.Shorthand!)!;

    private static bool IsOption(string key, Catalogue catalogue) =>
        key == Options.Name || PluginOptions.Within(key) is not null
        || catalogue.Lists.Any(list => catalogue.KindsOf(list).Options.Any(option => option.Name == key));

    private static bool IsOfDetector(string key, Catalogue catalogue) =>
        catalogue.Lists.Any(list => key == list.Shorthand) || key == ReceiverKeys.Exchange.Name || IsOption(key, catalogue);

    private static Settings ValuesOf(Section keys, Func<string, bool> isWanted) =>
        Settings.Of(
            keys.Key.ValueKeys.Where(key => keys.Has(key) && isWanted(key.Name)).Select(key => (key.Name, keys.Find(key))));

    private static Receiver ReadOne(string name, Section keys, Section top, Scenario system)
    {
        var (catalogue, kinds, kind) = (system.Catalogue, system.Catalogue.KindsOf(keys.Key), KindKey(keys));
        if (!keys.Has(kind) && (kinds.Find(name) ?? kinds.Default) != kinds.Default)
        {
            throw keys.Conflict(
                $"the {keys.Key.Item} '{name}' has no {kind.Name}, so it would run {kinds.Default}. "
                + $"Add {kind.Name}: {name.ToLowerInvariant()}.",
                keys.PlaceOf(Name));
        }

        var detector = Checked(
            () => ReadDetector(keys, catalogue),
            [.. keys.Key.Keys.Where(key => IsOfDetector(key.Name, catalogue)).Select(keys.PlaceOf)]);
        var receiver =
            new Receiver(name, detector) { Given = ValuesOf(keys, key => key != Name.Name && !IsOfDetector(key, catalogue)) };
        var clusters = Checked(() => system.ClustersOf(receiver), top.PlaceOf(ScenarioKeys.Antennas));
        return Checked(
            () =>
            {
                detector.CheckPartition(clusters, system.Users, system.Layers);
                return receiver.Clusters is null ? receiver : receiver with { Clusters = ClusterLayout.Of(clusters) };
            },
            keys.PlaceOf(Clusters) ?? top.PlaceOf(ScenarioKeys.Clusters),
            top.PlaceOf(ScenarioKeys.Users),
            top.PlaceOf(ScenarioKeys.Layers),
            top.PlaceOf(ScenarioKeys.Antennas),
            keys.PlaceOf(ReceiverKeys.Exchange));

        T Checked<T>(Func<T> make, params Place?[] related)
        {
            try
            {
                return make();
            }
            catch (BadInputException error) when (error.Key is not null)
            {
                throw keys.Conflict(error.Message, [keys.PlaceOf(keys.Key.Find(error.Key) ?? kind), .. related]);
            }
        }
    }
}
