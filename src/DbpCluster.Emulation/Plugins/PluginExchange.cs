using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A detector whose sides run in a plug-in's processes, whichever language it is written in.</summary>
internal sealed class PluginExchange(DetectorSetup setup, PluginRecord file, DetectorRecord detector, PluginPool? processes)
    : Exchange(setup)
{
    public override bool IsOpenEnded => true;

    public override bool TakesOneNoise => true;

    public override bool SendsOnlyServed => false;

    public PluginRecord File => file;

    public DetectorRecord Detector => detector;

    public PluginPool Processes => processes ?? throw new InvalidOperationException($"{file.File} is not loaded.");

    public override void Prepare() => Processes.Fill();

    public override IExchangeSide CreateClusterSide(Observation cluster) => new PluginCluster(this, cluster);

    public override IFusionSide CreateFusionSide(FusionSite site) => new PluginFusion(this, site);

    protected override IEnumerable<Phase> ListPhases()
    {
        // The size of Hᴴy and HᴴH.
        static Field[] Guess(ClusterView at) => [Field.Complex(at.Streams), Field.Real(at.Streams, at.Streams).OncePerBlock()];
        var kind = detector.Combine == DetectorRecord.Sum ? PhaseKind.PassOn : PhaseKind.Gather;
        return Phase.InRounds(2, round => new(kind, round, Guess), answer: Guess);
    }
}
