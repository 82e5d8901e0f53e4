using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys of a receiver. A detector declares those that are its own.</summary>
internal static class ReceiverKeys
{
    public const string Section = "receivers";

    public const string PluginAdvice = " If a plug-in defines it, add --plugin FILE.";

    public static readonly KeyTable Table = new();

    public static readonly Key<string> Name = Table.Add(new Key<string>(
        "name", Rules.Text(ScenarioKeys.LongestName), "Unique. Default: its kind, then the other keys given.")
    { IsText = true, Effect = Effect.None });

    public static readonly Key<DetectorKind> Detector =
        Table.Add(catalogue => new Key<DetectorKind>(
            "detector", Rules.Choice(catalogue.Detectors.Entries, kind => kind.Name, PluginAdvice), "The detector."));

    public static readonly Key<string> Exchange = Table.Add(catalogue => ExchangeOf(catalogue.Detectors));

    public static readonly Key<NumberFormat> Format = Table.Add(new Key<NumberFormat>(
        "format", Rules.Choice(NumberFormat.All, format => format.Name), NumberFormat.F32,
        "How the exchange's values are encoded."));

    public static readonly Func<Catalogue, IEnumerable<ValueKey>> DetectorOptions =
        Table.AddOptions(catalogue => catalogue.Detectors.Options.Select(option => OptionKeys.Of(option, Detector)));

    public static readonly Key<Settings> Options =
        Table.Add(
            new Key<Settings>(PluginOptions.Group, PluginOptions.All, "The options of a plug-in's detector, as {loading: 2}."));

    public static readonly Key<ClusterLayout> Clusters =
        Table.Add(new Key<ClusterLayout>("clusters", ListRules.Clusters, "Its own clusters. Default: the scenario's."));

    public static readonly Key<TopologyKind> Topology =
        Table.Add(new Key<TopologyKind>("topology", TopologyKeys.Topology.Rule, "Its own topology. Default: the scenario's."));

    public static readonly Key<int> FanIn = Table.Add(TopologyKeys.FanIn);

    public static readonly Key<object> AdcBits =
        Table.Add(new Key<object>("adc_bits", FrontEndKeys.AdcBits.Rule, "Its own converters' bits. Default: the scenario's."));

    public static readonly Key<bool> Whiten = Table.Add(FrontEndKeys.Whiten);

    /// <summary>The key <c>exchange</c>, with the choices that these detectors or precoders have.</summary>
    public static Key<string> ExchangeOf(Registry<DetectorKind> kinds) => new(
        "exchange",
        Rules.Choice([.. kinds.Entries.SelectMany(kind => kind.Exchanges).Select(one => one.Name).Distinct()], name => name),
        "What crosses the interconnect.");
}
