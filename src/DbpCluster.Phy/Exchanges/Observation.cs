using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Exchanges;

/// <summary>All that a cluster's detector is given of a batch: its estimate of H, its y, and N0, as in equation (2).</summary>
/// <remarks>The detectors expect the scale of <see cref="SignalScale"/>.</remarks>
internal sealed class Observation(LaneLayout layout, int antennas, int streams)
{
    public LaneLayout Layout { get; } = layout;

    public int Antennas { get; } = antennas;

    public int Streams { get; } = streams;

    /// <summary>Its number among the clusters that take part.</summary>
    public int Cluster { get; init; }

    /// <summary>Those clusters and their links. Null where it is no cluster's.</summary>
    public Topology? Topology { get; init; }

    /// <summary>Where the batch lies that it holds.</summary>
    public BatchPlace Place { get; set; }

    public FrameStore Frames { get; init; } = FrameStore.None;

    /// <summary>Who serves whom in the batch's frame. Null outside a network.</summary>
    public ServingSets? Serving => Frames.ServingIn(Place.Frame);

    /// <summary>The streams that this cluster serves. Null where those are all.</summary>
    public StreamSet? Served => Serving?.Of(Cluster) is { IsAll: false } some ? some : null;

    /// <summary>Null in the library, whose caller gives H and y.</summary>
    public IClusterInput? Input { get; set; }

    /// <summary>H, as [antenna][stream].</summary>
    public LaneArray Channel { get; } = new(layout, ChannelField(antennas, streams));

    /// <summary>y, by antenna. A precoder has none.</summary>
    public LaneArray Received { get; } = new(layout, Field.Complex(antennas));

    /// <summary>N0.</summary>
    public LaneArray Noise { get; } = NewNoise(layout);

    /// <summary>In a further pass, the variances and the means that the decoder has for the symbols. Otherwise null.</summary>
    public LaneArray[]? Feedback { get; set; }

    /// <summary>That of one of a topology's clusters.</summary>
    public static Observation At(Topology topology, int cluster, LaneLayout layout, FrameStore? frames = null) =>
        new(layout, topology.Edges[cluster].View.Antennas, topology.Edges[cluster].View.Streams)
        { Cluster = cluster, Topology = topology, Frames = frames ?? FrameStore.None };

    public static Field ChannelField(int antennas, int streams) => Field.Complex(streams, antennas).OncePerBlock();

    public static LaneArray NewNoise(LaneLayout layout) => new(layout, Field.NonNegative(1).OncePerBlock());

    /// <summary>Takes some antennas' rows of y and H, from that antenna on.</summary>
    public void Take(int firstAntenna, LaneArray received, LaneArray channel)
    {
        received.CopyInto(Received, firstAntenna);
        channel.CopyInto(Channel, firstAntenna * Streams);
    }

    /// <summary>The matched filter's output, Hᴴy.</summary>
    public void Match(LaneArray matched)
    {
        for (var tile = 0; tile < Layout.Tiles; tile++)
        {
            LaneMatrix.AdjointTimes(Channel.Complexes(Layout.GroupOf(tile)), Received.Complexes(tile), matched.Complexes(tile));
        }
    }

    /// <summary>Each stream's energy at these antennas.</summary>
    public void MeasureEnergies(LaneArray energies)
    {
        for (var group = 0; group < Layout.Groups; group++)
        {
            LaneMatrix.ColumnEnergies(Channel.Complexes(group), energies.Reals(group));
        }
    }
}
