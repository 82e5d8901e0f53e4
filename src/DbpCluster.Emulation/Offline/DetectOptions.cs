using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.ScenarioFiles;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;

namespace DbpCluster.Emulation.Offline;

/// <summary>The receiver of <c>dbp detect</c>. Its options are a scenario's keys, checked in the same way.</summary>
internal sealed record DetectOptions(Constellation Constellation, DetectorChoice Detector, ClusterLayout Clusters, Shape Shape)
{
    public const string NoiseOption = "--noise-var";

    /// <summary>The keys that the command has as options, such as <c>--iterations</c>.</summary>
    public static IReadOnlyList<Key> Keys { get; } =
    [
        ScenarioKeys.Modulation, ScenarioKeys.Clusters, ReceiverKeys.Detector,
        .. ReceiverKeys.OptionsOf(DetectorCatalogue.BuiltIn), ReceiverKeys.Options, ReceiverKeys.Exchange, ReceiverKeys.Format,
        TopologyKeys.Topology, TopologyKeys.FanIn, ScenarioKeys.WaitSeconds,
    ];

    public NumberFormat Format { get; private init; } = NumberFormat.F32;

    /// <summary>How long a plug-in may take for one call.</summary>
    public double WaitSeconds { get; private init; }

    public static string OptionOf(Key key) => $"--{key.Name.Replace('_', '-')}";

    /// <param name="typed">The text that was given for a key, or null.</param>
    /// <param name="catalogue">The detectors to choose from.</param>
    public static DetectOptions Read(Func<Key, string?> typed, Catalogue catalogue)
    {
        var entries = Keys.Where(key => typed(key) is not null).Select(key => Entry(key, typed(key)!)).ToList();
        var isNamed = typed(ReceiverKeys.Detector) is not null;
        entries.RemoveAll(option => !isNamed && Is(option, GmpExchange.TransformOption.Name, "none"));
        entries.AddRange(isNamed ? [] : [Entry(ReceiverKeys.Detector, entries.Exists(IsOfGmpAlone) ? "gmp" : "ep")]);
        var section = new SectionKey("detect", "", [.. Keys.Select(key => catalogue.Receivers.Find(key.Name) ?? key)])
        {
            Item = catalogue.Receivers.Item,
            Shorthand = catalogue.Receivers.Shorthand,
        };
        var keys = new Section(section, new YamlMap(new Place("dbp detect"), [.. entries]));
        var constellation = (Constellation?)keys.Find(ScenarioKeys.Modulation) ?? throw new BadInputException(
            $"dbp detect needs --modulation, one of {string.Join(", ", Constellation.All.Select(known => known.Name))}.");
        if (!isNamed && catalogue.Plugins is [var plugin, ..])
        {
            throw new BadInputException(plugin.Detectors.FirstOrDefault(one => !one.IsPrecoder) is { } own
                ? $"{plugin.File} would not be used. Add --detector {own.Name}."
                : $"{plugin.File} holds only precoders, which cannot detect.");
        }

        var detector = ReceiverReader.ReadDetector(keys, catalogue);
        var shape = new Shape(keys.Get(TopologyKeys.Topology, TopologyKind.Star), (int?)keys.Find(TopologyKeys.FanIn));
        return keys.Has(TopologyKeys.FanIn) && shape.FanIn is null
            ? throw new BadInputException("--fan-in counts only in a tree. Add --topology tree, or leave it out.")
            : new DetectOptions(constellation, detector, keys.Get(ScenarioKeys.Clusters, new ClusterLayout(1, [])), shape)
            {
                Format = keys.Get(ReceiverKeys.Format, NumberFormat.F32),
                WaitSeconds = keys.Get(ScenarioKeys.WaitSeconds, new Scenario().WaitSeconds),
            };
    }

    /// <summary>Plain GMP fails on correlated channels, so it is the default only with an option of its own.</summary>
    private static bool IsOfGmpAlone(YamlEntry option) =>
        option.Key == GmpExchange.TransformOption.Name || Is(option, ReceiverKeys.Exchange.Name, ExchangeChoice.PerSumNode);

    private static bool Is(YamlEntry option, string key, string value) =>
        option.Key == key && value.Equals((option.Value as YamlScalar)?.Text, StringComparison.OrdinalIgnoreCase);

    private static YamlEntry Entry(Key key, string text)
    {
        var place = new Place($"{OptionOf(key)} {Wording.Excerpt(text)}", IsOption: true);
        return new YamlEntry(
            place, key.Name,
            text is ['[' or '{', ..] ? YamlTree.Parse(text, place) : new YamlScalar(place, text, IsPlain: false));
    }
}
