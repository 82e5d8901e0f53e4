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
        Uplink = experiment.UplinkAt(snrDb, Scenario.FrontEndOf(receiver));
        Downlink = Scenario.IsDownlink ? new(Uplink, experiment.Frames, Scenario.Antennas) : null;
        Exchange = receiver.Detector.Create(
            Scenario.Users, Prior.For(Scenario.Constellation), Format.RelativeError, Scenario.WaitSeconds, Downlink,
            Scenario.Seed);
        Topology = Scenario.TopologyOf(receiver);
        Plan = new SlicePlan(Scenario, Clusters, Exchange);
    }

    public Experiment Experiment { get; }

    public Scenario Scenario => Experiment.Scenario;

    public FrameGrid Grid => Experiment.Grid;

    public Receiver Receiver { get; }

    public double SnrDb { get; }

    public NumberFormat Format => Receiver.Format;

    public Partition Clusters { get; }

    public Exchange Exchange { get; }

    public Topology Topology { get; }

    /// <summary>In a downlink it carries only the pilots.</summary>
    public Uplink Uplink { get; }

    /// <summary>Null in an uplink.</summary>
    public Downlink? Downlink { get; }

    public SlicePlan Plan { get; }

    /// <summary>The choices that decide which kernels it runs. Sizes and other numbers are left out.</summary>
    public object Kernels => (
        Receiver.Detector.Kind, Receiver.Detector.Exchange,
        string.Join(' ', Receiver.Detector.Options.All.Select(option => option.Value).OfType<Enum>()), Format,
        Scenario.Constellation, Scenario.Code, Scenario.Channel, Scenario.Csi,
        Scenario.FrontEndOf(Receiver) is var front ? (front.Interferers > 0, front.AdcBits is null, front.Whitens) : default);

    public LaneLayout LayoutOf(int vectors) => Grid.LayoutOf(vectors);

    /// <summary>Gets a node's half ready for its first slice. A plug-in's code is never shown made-up messages.</summary>
    public void Rehearse(PayloadPorts ports)
    {
        Exchange.Prepare();
        if (!Exchange.IsOpenEnded)
        {
            ports.Rehearse();
        }
    }
}
