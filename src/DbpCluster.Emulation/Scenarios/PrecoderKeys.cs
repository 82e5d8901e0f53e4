using DbpCluster.Emulation.Values;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys of a precoder, which in a downlink takes a receiver's place. Most are a receiver's too.</summary>
internal static class PrecoderKeys
{
    public const string Section = "precoders";

    public static IReadOnlyList<Key> For(Catalogue catalogue) =>
    [
        ReceiverKeys.Name,
        new Key<DetectorKind>("precoder", Rules.Choice(catalogue.Precoding), "The precoder."),
        ReceiverKeys.ExchangeOf(catalogue.Precoding),
        ReceiverKeys.Format, ReceiverKeys.Clusters, ReceiverKeys.Topology, ReceiverKeys.FanIn,
    ];
}
