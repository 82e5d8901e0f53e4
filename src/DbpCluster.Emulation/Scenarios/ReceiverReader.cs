using DbpCluster.Arrays;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Scenarios.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using static DbpCluster.Emulation.Scenarios.Keys.ReceiverKeys;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>Reads a scenario's <c>receivers</c>, and checks each against the system that it is to run on.</summary>
internal static class ReceiverReader
{
    public const string DefaultDetector = "gmp";

    /// <param name="top">The scenario's keys.</param>
    /// <param name="system">The scenario's users and clusters.</param>
    public static IReadOnlyList<Receiver> Read(Section top, Scenario system)
    {
        if (top.Value(Receivers) is not { } list)
        {
            return system.Receivers;
        }

        var items = list.IsEmpty ? [] : list.AsItems();
        if (items.Count is 0 or > ScenarioKeys.MostReceivers)
        {
            throw list.Place.Refusal($"receivers lists {items.Count}, but must list from 1 to {ScenarioKeys.MostReceivers}.");
        }

        List<(Receiver Receiver, Place?[] Places)> read = [];
        foreach (var item in items)
        {
            var keys = Open(item);
            var receiver = ReadOne(keys, top, system);
            Place?[] places = keys.Has(Name) ? [keys.PlaceOf(Name)] : [item.Place, .. Receivers.Keys.Select(keys.PlaceOf)];
            if (read.Find(other => other.Receiver.Name == receiver.Name).Places is { } earlier)
            {
                throw keys.Conflict(
                    $"two receivers are named '{Wording.Excerpt(receiver.Name)}'. Give each a name of its own.",
                    [.. places, .. earlier]);
            }

            read.Add((receiver, places));
        }

        return [.. read.Select(one => one.Receiver)];
    }

    public static Section Open(YamlValue item) => item.IsEmpty || item.IsNull
        ? throw Key.Mismatch(item, "a receiver", "a detector's name or a set of keys, such as {detector: mmse}")
        : new Section(Receivers, item);

    /// <summary>The name given, or else the detector and the other keys given, in a fixed order and spelling.</summary>
    public static string NameOf(Section keys)
    {
        string[] words =
        [
            keys.Get(ReceiverKeys.Detector, DefaultDetector), .. Word(Exchange), .. Word(Format),
            .. ReadOptions(keys).Given().Select(option => $"{option.Key}={option.Value}"), .. Word(Clusters),
        ];
        return keys.Get(Name, string.Join(' ', words));

        string[] Word<T>(Key<T> key) => keys.Has(key) ? [$"{key.Name}={keys.Get(key, default!)}"] : [];
    }

    private static Receiver ReadOne(Section keys, Section top, Scenario system)
    {
        var name = NameOf(keys);
        if (!keys.Has(ReceiverKeys.Detector)
            && DetectorCatalogue.Names.Except([DefaultDetector]).Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            throw keys.Conflict(
                $"the receiver '{name}' has no detector, so it would run {DefaultDetector}. Add detector: {name.ToLowerInvariant()}.",
                keys.PlaceOf(Name));
        }

        var (kind, options, exchange) =
            (keys.Get(ReceiverKeys.Detector, DefaultDetector), ReadOptions(keys), keys.Get(Exchange, null!));
        var detector =
            Checked(() => DetectorChoice.Resolve(kind, options, exchange), [.. Receivers.Keys.Skip(1).Select(keys.PlaceOf)]);
        var layout = keys.Get(Clusters, null!);
        var own = layout is null ? null : Checked(() => layout.On(system.Antennas), top.PlaceOf(ScenarioKeys.Antennas));
        return Checked(
            () =>
            {
                detector.CheckPartition(own ?? system.Clusters, system.Users);
                return new Receiver(name, detector) { Format = keys.Get(Format, NumberFormat.F32), Clusters = own };
            },
            keys.PlaceOf(Clusters) ?? top.PlaceOf(ScenarioKeys.Clusters),
            top.PlaceOf(ScenarioKeys.Users),
            top.PlaceOf(ScenarioKeys.Antennas),
            keys.PlaceOf(Exchange));

        T Checked<T>(Func<T> make, params Place?[] related)
        {
            try
            {
                return make();
            }
            catch (BadInputException error) when (error.Key is not null)
            {
                throw keys.Conflict(error.Message, [keys.PlaceOf(Receivers.Find(error.Key)), .. related]);
            }
        }
    }
}
