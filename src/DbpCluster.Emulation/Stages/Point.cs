using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Link;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Stages;

/// <summary>One receiver of a resolved scenario at one SNR: what every node works out alike before the first frame.</summary>
internal sealed class Point
{
    public Point(Experiment experiment, Receiver receiver, double snrDb)
    {
        (Experiment, Receiver, SnrDb) = (experiment, receiver, snrDb);
        Clusters = Scenario.ClustersOf(receiver);
        Exchange = receiver.Detector.Create(Scenario.Users, Prior.For(Scenario.Constellation), Format.RelativeError);
        Uplink = experiment.UplinkAt(snrDb);
        Topology = Scenario.TopologyOf(receiver);
        Plan = new SlicePlan(Scenario, Clusters, Exchange);
    }

    public Experiment Experiment { get; }

    public Scenario Scenario => Experiment.Scenario;

    public Receiver Receiver { get; }

    public double SnrDb { get; }

    public NumberFormat Format => Receiver.Format;

    public Partition Clusters { get; }

    public Exchange Exchange { get; }

    public Topology Topology { get; }

    public Uplink Uplink { get; }

    public SlicePlan Plan { get; }

    /// <summary>Equal for points that run the same code, whatever their sizes.</summary>
    public object Kernels => (Receiver.Detector.Kind, Receiver.Detector.Exchange, Format, Scenario.Constellation, Scenario.Code);

    public LaneLayout LayoutOf(int vectors) => Scenario.Grid.LayoutOf(vectors);
}
