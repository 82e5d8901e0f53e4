using System.Collections.Concurrent;
using DbpCluster.Emulation.Formats;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;
using DbpCluster.Phy.Chain;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;

namespace DbpCluster.Emulation.Points;

/// <summary>One receiver of a resolved scenario at one SNR: what every node works out alike before the first frame.</summary>
internal sealed class Point
{
    private readonly ConcurrentDictionary<int, LaneLayout> _layouts = [];

    public Point(Experiment experiment, Receiver receiver, double snrDb)
    {
        (Experiment, Receiver, SnrDb) = (experiment, receiver, snrDb);
        Clusters = Scenario.ClustersOf(receiver);
        (Topology, Network) = (Scenario.TopologyOf(receiver), Scenario.NetworkOf(Clusters));
        var split = Scenario.SplitOf(receiver) with
        {
            CreateRounding = layout => new MessageCodec(Format, layout).Round,
            CreateCarrier = (links, layout) =>
                new FormatCarrier([.. links.Edges.Select(edge => edge.View)], () => CreateCodec(layout)).Carry,
        };
        if (split.IsAtFusion)
        {
            split = split with { CreateFrontEnd = (site, whole) => new CentralFrontEnd(Chain!.RadioChain, site, whole) };
        }

        Exchange Create(DetectorChoice detector) => detector.Create(
            Scenario.StreamCount, Prior.For(Scenario.Constellation), Format.RelativeError, Scenario.WaitSeconds,
            Scenario.Antennas, Scenario.Seed, split);
        Chain = new SignalChain(
            experiment.Frames, () =>
                experiment.RadioChainAt(snrDb, Scenario.FrontEndOf(receiver), Network, split, SignalCache.Shared),
            knowsChannel: Scenario.Csi == Csi.Perfect && Scenario.CsiAge == TimeSpan.Zero, Create(receiver.Detector));
        FurtherChain = receiver.SendsFeedback ? Chain.WithFeedback(Create(receiver.Detector.InFurtherPass())) : null;
        Plan = new SlicePlan(Scenario, Topology, Chain);
    }

    public Experiment Experiment { get; }

    public Scenario Scenario => Experiment.Scenario;

    public FrameGrid Grid => Experiment.Grid;

    public Receiver Receiver { get; }

    public double SnrDb { get; }

    public NumberFormat Format => Receiver.Format;

    public Partition Clusters { get; }

    public Topology Topology { get; }

    /// <summary>Null unless the model is cell-free.</summary>
    public Network? Network { get; }

    public SignalChain Chain { get; }

    /// <summary>That of each pass after the first. Null where there is none, and where fusion makes those alone.</summary>
    public SignalChain? FurtherChain { get; }

    public Exchange Exchange => Chain.Exchange;

    public SlicePlan Plan { get; }

    /// <summary>The choices that decide which kernels it runs. Sizes and other numbers are left out.</summary>
    public object Kernels => (
        Receiver.Detector.Kind, Receiver.Detector.Exchange,
        string.Join(' ', Receiver.Detector.Options.All.Select(option => option.Value).OfType<Enum>()), Format,
        Scenario.Constellation, Scenario.Code, Scenario.Channel, Scenario.Csi,
        Scenario.FrontEndOf(Receiver) is var front ? (front.Interferers > 0, front.AdcBits is null, front.Whitens) : default,
        Scenario.CovarianceOf(Receiver), Receiver.Passes > 1);

    /// <summary>The chain that a pass takes. Where fusion iterates alone, every pass takes the first one's.</summary>
    public SignalChain ChainOf(bool isFurtherPass) => isFurtherPass ? FurtherChain ?? Chain : Chain;

    public LaneLayout LayoutOf(int vectors) => _layouts.GetOrAdd(vectors, Grid.LayoutOf);

    /// <summary>That of the exchange's messages.</summary>
    public MessageCodec CreateCodec(LaneLayout layout) => new(Format, layout)
    {
        // Each slice of such an exchange begins with a PRB, so its vectors lie as the frame's first do.
        Order = Exchange.IsByPrb ? [.. Enumerable.Range(0, layout.Vectors).OrderBy(vector => Grid.Elements[vector])] : null,
    };

    /// <summary>What the batches of a node share, where these of its clusters take part.</summary>
    public FrameStore CreateStore(Topology topology, bool repeatsBatches = false) =>
        new(repeatsBatches ? 0 : Grid.Vectors, Network is null ? null : frame => new(Network, frame, Receiver.Serving, topology));
}
