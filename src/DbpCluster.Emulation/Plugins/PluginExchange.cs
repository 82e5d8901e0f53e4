using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A detector whose halves run in a plug-in's processes, whichever language it is written in.</summary>
internal sealed class PluginExchange(DetectorSetup setup, PluginRecord file, DetectorRecord detector, PluginPool? processes)
    : Exchange(setup)
{
    public override bool IsOpenEnded => true;

    public override bool TakesOneNoise => true;

    public PluginRecord File => file;

    public DetectorRecord Detector => detector;

    public PluginPool Processes => processes ?? throw new InvalidOperationException($"{file.File} is not loaded.");

    public override void Prepare() => Processes.Fill();

    public override IHalf CreateClusterHalf(Observation cluster) => new PluginCluster(this, cluster);

    public override IFusionHalf CreateFusionHalf(FusionSite site) => new PluginFusion(this, site);

    protected override IEnumerable<Phase> ListPhases()
    {
        // The size of Hᴴy and HᴴH.
        Field[] guess = [Field.Complex(Users), Field.Real(Users, Users).OncePerBlock()];
        return Phase.InRounds(
            2, round => detector.Combine == DetectorRecord.Sum ? Phase.PassOn(round, guess) : Phase.Gather(round, _ => guess),
            guess);
    }
}
