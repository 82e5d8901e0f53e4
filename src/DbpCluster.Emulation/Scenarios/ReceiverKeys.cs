using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Values;
using DbpCluster.Phy;
using DbpCluster.Phy.Catalogues;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys of a receiver. A detector declares those that are its own.</summary>
internal static class ReceiverKeys
{
    public const string Section = "receivers";
    public const int UsualBeamPrbs = 4;

    public const string PluginAdvice = " If a plug-in defines it, add --plugin FILE.";

    public static readonly Key<string> Name = new(
        "name", Rules.Text(ScenarioKeys.LongestName), "Unique. Default: its kind, then the other keys given.")
    { IsText = true, Effect = Effect.None };

    public static readonly Key<DetectorKind> Detector = DetectorOf(DetectorCatalogue.BuiltIn);

    public static readonly Key<string> Exchange = ExchangeOf(DetectorCatalogue.BuiltIn);

    public static readonly Key<NumberFormat> Format = new(
        "format", Rules.Choice(NumberFormat.All, format => format.Name), NumberFormat.F32,
        "How the exchange's values are encoded.");

    public static readonly Key<Serving> Serving = new(
        "serving", Rules.Choice(Enum.GetValues<Serving>(), rule => Settings.Text(rule)),
        "In a cell-free network, which clusters serve a user. Default: all.")
    { Default = scenario => scenario.IsNetwork ? Phy.Drops.Serving.All : null };

    public static readonly Key<int> Beams = new(
        "beams", Rules.Count(1, SystemLimits.Antennas),
        "Of the exchange beams: M, each cluster's beams. Default: the lesser of the streams and its antennas.");

    public static readonly Key<int> BeamPrbs = new(
        "beam_prbs", Rules.Count(1, NrCarrier.MostPrbs),
        $"Of the exchange beams on a selective channel: the PRBs that share their beams. Default: {UsualBeamPrbs}.");

    public static readonly Key<int> Passes = new(
        "passes", Rules.Count(1, 10),
        "With code: ldpc, the most times that a frame is detected and decoded, with the decoder's feedback. Default: 1.")
    { Default = scenario => scenario.IsDownlink ? null : 1 };

    public static readonly Key<Settings> Options =
        new(PluginOptions.Group, PluginOptions.All, "The options of a plug-in, as {loading: 2}.");

    public static readonly Key<ClusterLayout> Clusters =
        new("clusters", ListRules.Clusters, "Its own clusters. Default: the scenario's.");

    public static readonly Key<TopologyKind> Topology =
        new("topology", TopologyKeys.Topology.Rule, "Its own topology. Default: the scenario's.");

    public static readonly Key<object> AdcBits =
        new("adc_bits", FrontEndKeys.AdcBits.Rule, "Its own converters' bits. Default: the scenario's.");

    /// <summary>A precoder takes a receiver's place in a downlink. Most of its keys are a receiver's too.</summary>
    public static SectionKey PrecoderListOf(Registry<DetectorKind> precoders)
    {
        Key<DetectorKind> precoder =
            new("precoder", Rules.Choice(precoders.Entries, kind => kind.Name, PluginAdvice), "The precoder.");
        return new(
            "precoders", "In a downlink, the precoders to compare.",
            [
                Name, precoder, ExchangeOf(precoders), Format,
                .. precoders.Options.Select(option => OptionKeys.Of(option, precoder)),
                Options, Clusters, Topology, TopologyKeys.FanIn,
            ])
        { Shorthand = precoder.Name, Item = precoder.Name };
    }

    /// <summary>The key <c>receivers</c>, with the choices and the options of these detectors.</summary>
    public static SectionKey ListOf(Registry<DetectorKind> detectors) => new(
        Section, "The receivers to compare, on the same frames.",
        [
            Name, DetectorOf(detectors), ExchangeOf(detectors), Beams, BeamPrbs, Serving, Format, .. OptionsOf(detectors),
            Options, Passes,
            Clusters, Topology, TopologyKeys.FanIn, AdcBits, FrontEndKeys.Whiten, FrontEndKeys.Covariance,
            FrontEndKeys.Directions,
        ])
    { Shorthand = Detector.Name, Item = "receiver" };

    public static IEnumerable<ValueKey> OptionsOf(Registry<DetectorKind> detectors) =>
        detectors.Options.Select(option => OptionKeys.Of(option, Detector));

    private static Key<DetectorKind> DetectorOf(Registry<DetectorKind> detectors) =>
        new("detector", Rules.Choice(detectors.Entries, kind => kind.Name, PluginAdvice), "The detector.");

    /// <summary>The key <c>exchange</c>, with the choices that these detectors or precoders have.</summary>
    private static Key<string> ExchangeOf(Registry<DetectorKind> kinds) => new(
        "exchange",
        Rules.Choice([.. kinds.Entries.SelectMany(kind => kind.Exchanges).Select(one => one.Name).Distinct()], name => name),
        "What crosses the interconnect.");
}
