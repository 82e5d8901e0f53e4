using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Channels.Flat;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>The defaults that depend on the whole system: the receivers and the SNRs. A sweep decides each once.</summary>
internal static class SystemDefaults
{
    private const double MostSpreadDb = 20;

    // These change a frame's errors, but leave the paper's curve where it is.
    private static readonly Key[] KeysOutsideSystem = [ScenarioKeys.Seed, ScenarioKeys.Topology, ScenarioKeys.FanIn];

    /// <summary>The receivers or precoders of a scenario that lists none.</summary>
    public static YamlList ListOf(SectionKey list, YamlMap scenario, Catalogue catalogue)
    {
        var place = scenario.Place;
        YamlMap Item(params (string Key, string Value)[] keys) =>
            new(place, [.. keys.Select(one => new YamlEntry(place, one.Key, new YamlScalar(place, one.Value)))]);

        YamlMap Mmse(string exchange) => Item(("name", $"mmse {exchange}"), ("detector", "mmse"), ("exchange", exchange));
        if (list == catalogue.Receivers && IsNetwork(new(scenario, null, catalogue)))
        {
            return new(place, [Mmse("gram"), Mmse("per-user"), Mmse("lsfd"), Item(("detector", "gmp"), ("rounds", "5"))]);
        }

        return list == catalogue.Receivers && !StoredFormat.IsVersion1(scenario) && GmpMayFloor(new(scenario, null, catalogue))
            ? new(place, [Item(("name", "ep"), ("detector", "ep")), Item(("name", "gmp"), ("exchange", "per-user"))])
            : new(place, [Item(("name", catalogue.KindsOf(list).Default.Name))]);
    }

    /// <summary>The scenario with <c>snr_db: auto</c>, if it gives no SNRs and is not the paper's system.</summary>
    public static ScenarioDocument WithSnrs(ScenarioDocument document)
    {
        var top = document.Open();
        return top.Has(ScenarioKeys.SnrDb) || StoredFormat.IsVersion1(top.Map) || IsNetwork(document) || IsPaperSystem(document)
            ? document
            : document.With(ScenarioKeys.SnrDb, new YamlScalar(top.Map.Place, ListRules.Auto));
    }

    /// <summary>Whether the model is cell-free, as given or as swept.</summary>
    private static bool IsNetwork(ScenarioDocument document)
    {
        var top = document.Open();
        var swept = top.Value(ScenarioKeys.Sweep) as YamlMap;
        YamlValue?[] given = [top.Value(ScenarioKeys.Channel), swept?.Find(ChannelKeys.Section)?.Value,
            swept?.Find(ChannelKeys.Model.Path)?.Value];
        return given.OfType<YamlValue>().SelectMany(value => ListRules.Items(value, ','))
            .Any(channel => top.Open(ScenarioKeys.Channel, channel).Find(ChannelKeys.Model) == CellFreeKeys.Kind);
    }

    private static bool IsPaperSystem(ScenarioDocument document)
    {
        // The clusters may be typed as a count or as sizes.
        static Phy.Catalogues.Settings SystemOf(Scenario scenario) => KeysOutsideSystem
            .Aggregate(scenario.KeysThatChangeErrors().Given, (keys, key) => keys.With(key.Path, null))
            .With(ScenarioKeys.Clusters.Path, $"{scenario.Get(ScenarioKeys.Clusters).On(scenario.Antennas)}");
        static bool IsOfSystem(Key key) => key is SectionKey section
            ? !section.IsList && section.ValueKeys.Any(IsOfSystem)
            : key is ValueKey { Effect: Effect.Errors } && !KeysOutsideSystem.Contains(key);

        return !AxesOf(document).Exists(axis => IsOfSystem(axis.Key))
            && Holds(document, scenario => SystemOf(scenario).Equals(SystemOf(new Scenario())));
    }

    /// <summary>Plain GMP takes H's entries as independent, and five iterations are too few for 256QAM.</summary>
    /// <remarks>They are also too few to cancel a user that is far stronger than another.</remarks>
    private static bool GmpMayFloor(ScenarioDocument document)
    {
        var (axes, top) = (AxesOf(document), document.Open());
        if (top.Has(ScenarioKeys.Carrier) || axes.Exists(axis => axis.Path[0] == CarrierKeys.Section))
        {
            return true;
        }

        string[] deciding =
            ["channel", "channel.model", "channel.power_spread_db", "modulation", "code", "mcs", "mcs_table"];
        var systems = axes.Where(axis => deciding.Contains(axis.Name)).Aggregate(
            (IEnumerable<YamlMap>)[top.Map],
            (maps, axis) => maps.SelectMany(
                _ => axis.Values, (map, value) => top.Key.With(map, axis.Path, value.Yaml, value.Yaml.Place)));
        return systems.Take(ScenarioKeys.MostPoints).Any(system => Holds(
            document with { Root = system },
            scenario => scenario.Channel != RayleighChannel.Kind || scenario.Modulation == Modulation.Qam256
                || scenario.Get(ChannelKeys.PowerSpreadDb) > MostSpreadDb));
    }

    private static List<SweepAxis> AxesOf(ScenarioDocument document) => document.Open() is var top && SweepAxis.AreIn(top)
        ? SweepAxis.AllIn(top, document).FindAll(axis => axis.List is null)
        : [];

    // A system with a bad key has no effect on the defaults. It is refused, or skipped, when it is read in full.
    private static bool Holds(ScenarioDocument document, Func<Scenario, bool> condition)
    {
        try
        {
            return condition(ScenarioReader.Unchecked(document));
        }
        catch (BadInputException)
        {
            return false;
        }
    }
}
