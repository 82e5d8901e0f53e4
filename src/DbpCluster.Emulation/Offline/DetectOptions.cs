using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Scenarios.Keys;
using DbpCluster.Emulation.Scenarios.Yaml;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Offline;

/// <summary>The receiver of <c>dbp detect</c>. Its options are a scenario's keys, so they are spelled and checked alike.</summary>
internal sealed record DetectOptions(Constellation Constellation, DetectorChoice Detector, ClusterLayout Clusters, Shape Shape)
{
    public const string NoiseOption = "--noise-var";

    /// <summary>The keys that the command has as options, such as <c>--iterations</c>.</summary>
    public static IReadOnlyList<Key> Keys { get; } =
    [
        ScenarioKeys.Modulation, ScenarioKeys.Clusters, ReceiverKeys.Detector, .. ReceiverKeys.DetectorOptions(Catalogue.BuiltIn),
        ReceiverKeys.Exchange, TopologyKeys.Topology, TopologyKeys.FanIn,
    ];

    public static string OptionOf(Key key) => $"--{key.Name.Replace('_', '-')}";

    /// <param name="typed">The text that was given for a key, or null.</param>
    public static DetectOptions Read(Func<Key, string?> typed)
    {
        var entries = Keys.Where(key => typed(key) is not null).Select(key => Entry(key, typed(key)!));
        var keys =
            new Section(new SectionKey("detect", "", Keys) { IsList = true }, new YamlMap(new Place("dbp detect"), [.. entries]));
        var constellation = (Constellation?)keys.Find(ScenarioKeys.Modulation) ?? throw new BadInputException(
            $"dbp detect needs --modulation, one of {string.Join(", ", Constellation.All.Select(known => known.Name))}.");
        var detector = ReceiverReader.ReadDetector(keys, Catalogue.BuiltIn);
        var shape = new Shape(keys.Get(TopologyKeys.Topology, TopologyKind.Star), (int?)keys.Find(TopologyKeys.FanIn));
        return keys.Has(TopologyKeys.FanIn) && shape.FanIn is null
            ? throw new BadInputException("--fan-in counts only in a tree. Add --topology tree, or leave it out.")
            : new DetectOptions(constellation, detector, keys.Get(ScenarioKeys.Clusters, new ClusterLayout(1, [])), shape);
    }

    private static YamlEntry Entry(Key key, string text)
    {
        var place = new Place($"{OptionOf(key)} {Wording.Excerpt(text)}", IsOption: true);
        return new YamlEntry(
            place, key.Name, text.StartsWith('[') ? YamlTree.Parse(text, place) : new YamlScalar(place, text, IsPlain: false));
    }
}
