using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.FrontEnd;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using DbpCluster.Phy.Radio;

namespace DbpCluster.Phy.Chain;

/// <summary>Stages 1 to 3 at one SNR: the way from the users' symbols and pilots to each cluster's H and y.</summary>
/// <remarks>A downlink uses it too, since its clusters learn H from uplink pilots.</remarks>
internal sealed class RadioChain
{
    private readonly DropSource _drops;
    private readonly FrontEndPlan _frontEnd;
    private readonly double[] _variations;

    /// <param name="model">Where H comes from.</param>
    /// <param name="drops">The streams and their powers.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="pilots">Whether clusters estimate H, rather than know it.</param>
    /// <param name="seed">The scenario's seed.</param>
    /// <param name="frontEnd">Interference and converters. Null is none and ideal ones.</param>
    /// <param name="panel">What the clusters know of their columns. With null, they take their antennas as independent.</param>
    /// <param name="split">What the clusters receive beside the data. Null is nothing, and a front end in each.</param>
    /// <param name="sounded">With beams, the model that also has the channel at the time of their sounding.</param>
    /// <param name="kept">The users' signals from earlier points.</param>
    public RadioChain(
        ChannelModel model, DropSource drops, FrameGrid grid, bool pilots, long seed, FrontEndSettings? frontEnd = null,
        PanelStatistics? panel = null, SplitSetup? split = null, ChannelModel? sounded = null, KeptSignals? kept = null)
    {
        (_drops, _frontEnd) =
            (drops, new(drops, model as ISlotStatistics, grid, pilots, frontEnd ?? new(), panel, split ?? new()));
        Radio = new(
            model, grid, drops.NominalLevels, _frontEnd.Drift, pilots, _frontEnd.Settings, seed, _frontEnd.Split, sounded, kept);
        var ageing = drops.NominalLevels.Powers.Select((power, stream) => power * model.AgeingOf(stream)).Sum();
        NoiseVariance = _frontEnd.NoiseVariance + (float)ageing;
        _variations = [.. drops.Streams.Select((_, stream) => panel?.Variation[stream].Diagonal().Average(one => one.Real)
            ?? _frontEnd.Drift.VariationOf(stream))];
    }

    public SimulatedRadio Radio { get; }

    /// <summary>The N0 to detect or precode with, at the scale of the observations. It includes the errors of H.</summary>
    public float NoiseVariance { get; }

    /// <summary>
    /// The noise at one of a user's antennas while the array sends this power: thermal, and from the variation of H.
    /// </summary>
    public float NoiseAtUser(int stream, PowerLevels levels, float power) =>
        _frontEnd.Drift.ThermalNoise(levels) + (float)(_variations[stream] * levels.Powers[stream] * power);

    /// <summary>The radio and the front end that fill this observation, of the antennas from that one on.</summary>
    public ClusterInput Into(Observation cluster, int firstAntenna, bool transmits = false) =>
        new(this, cluster, new(firstAntenna, cluster.Antennas, cluster.Streams), transmits);

    /// <summary>The same for each cluster of an exchange that runs in one process.</summary>
    public ClusterInput[] Into(IEnumerable<Observation> clusters, Topology topology) =>
        [.. clusters.Zip(topology.Edges, (cluster, edge) => Into(cluster, edge.View.FirstAntenna))];

    /// <summary>One group of a batch, with its frame's drop.</summary>
    public BlockGroup GroupOf(BatchPlace place, ClusterView cluster, LaneLayout layout, int index) =>
        _frontEnd.WithLevels(BlockGroup.Of(_drops[place.Frame], cluster, Radio.Grid, layout, index, place.FirstVector));

    /// <summary>The reception that fills this observation, and the front end that works on it.</summary>
    public (Reception Reception, IClusterFrontEnd FrontEnd) CreateFrontEnd(Observation output, ClusterView view)
    {
        var reception = new Reception(output, Radio.Settings, Radio.HasPilots, Radio.Split);
        return (reception, _frontEnd.CreateFrontEnd(reception, view));
    }
}
