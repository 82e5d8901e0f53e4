using DbpCluster.Emulation.Formats;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Emulation.Plugins;

/// <summary>Fusion's side of a plug-in's precoder. It has the symbols, and goes on until the clusters transmit.</summary>
internal sealed class PluginSource(PluginSetup plugin, FusionSite site) : PluginAtFusion(plugin, site), IPrecoderAtFusion
{
    private readonly Topology _topology = site.Topology;

    public LaneArray Symbols { get; } = new(site.Layout, Field.Complex(plugin.Setup.Streams));

    protected override BlockArray[]? Work() => Round > 0 && HaveTransmitted(_topology)
        ? null
        : FurtherRound(
            Round == 0 ? Ask(ByBlock("symbols", Symbols)) : Ask(), "the clusters have still not transmitted", "Transmit ends");
}
