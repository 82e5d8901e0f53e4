using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Precoding;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A plug-in's detector or precoder, with all that its sides need to call it.</summary>
/// <param name="Setup">Its system and options.</param>
/// <param name="File">Where it is defined.</param>
/// <param name="Detector">Which of that file's it is.</param>
/// <param name="Pool">Its processes. Null where only its stored results are read.</param>
internal sealed record PluginSetup(DetectorSetup Setup, PluginRecord File, DetectorRecord Detector, PluginPool? Pool)
{
    /// <summary>Whether its batches are a precoder's pilots.</summary>
    public bool IsOfPilots { get; init; }

    public PluginPool Processes => Pool ?? throw new InvalidOperationException($"{File.File} is not loaded.");

    /// <summary>A message of the size of Hᴴy and HᴴH.</summary>
    public static Field[] Guess(ClusterView at) => [Field.Complex(at.Streams), Field.Real(at.Streams, at.Streams).OncePerBlock()];

    public Phase Up(int round) =>
        new(Detector.Combine == DetectorRecord.Gather ? PhaseKind.Gather : PhaseKind.PassOn, round, Guess);
}

/// <summary>A detector whose sides run in a plug-in's processes, whichever language it is written in.</summary>
internal sealed class PluginExchange(PluginSetup plugin) : Exchange(plugin.Setup)
{
    public override bool IsOpenEnded => true;

    public override bool TakesOneNoise => true;

    public override bool SendsOnlyServed => false;

    public override void Prepare() => plugin.Processes.Fill();

    public override IExchangeSide CreateClusterSide(Observation cluster) => new PluginCluster(plugin, cluster);

    public override IFusionSide CreateFusionSide(FusionSite site) => new PluginFusion(plugin, site);

    protected override IEnumerable<Phase> ListPhases() => Phase.InRounds(2, plugin.Up, answer: PluginSetup.Guess);
}

/// <summary>The same for a precoder. Fusion speaks first, and the clusters end it.</summary>
internal sealed class PluginPrecoding(PluginSetup plugin) : PilotedPrecoding(plugin.Setup)
{
    public override bool IsOpenEnded => true;

    public override void Prepare() => plugin.Processes.Fill();

    public override ITransmitter CreateClusterSide(Observation cluster) => new PluginTransmitter(plugin, cluster);

    public override IPrecoderAtFusion CreateFusionSide(FusionSite site) => new PluginSource(plugin, site);

    // The pilots' messages are rounded too. Otherwise a Gram matrix, say, would give them another W than the data had.
    public override InProcessExchange CreatePilotRun(LaneLayout pilots, FusionSite site) => new(
        new PluginPrecoding(plugin with { IsOfPilots = true }), pilots, site.Topology,
        Setup.Split.CreateCarrier!(site.Topology, pilots));

    protected override IEnumerable<Phase> ListPhases() =>
        [new(PhaseKind.Broadcast, 0, PluginSetup.Guess), plugin.Up(1), new(PhaseKind.Broadcast, 1, PluginSetup.Guess)];
}
