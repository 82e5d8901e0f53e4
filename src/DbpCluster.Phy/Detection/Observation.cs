using DbpCluster.Phy.Link;
using DbpCluster.Phy.Link.Impairments;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>What one antenna cluster knows of a batch of vectors: its rows of H and y in equation (2), and N0.</summary>
/// <remarks>The detectors expect the scale of <see cref="SignalScale"/>.</remarks>
internal sealed class Observation(LaneLayout layout, int antennas, int users)
{
    private LaneArray? _trueChannel;

    public LaneLayout Layout { get; } = layout;

    public int Antennas { get; } = antennas;

    public int Users { get; } = users;

    /// <summary>Its number among the clusters that take part.</summary>
    public int Cluster { get; init; }

    /// <summary>Where the batch lies that it holds.</summary>
    public BatchPlace Place { get; set; }

    /// <summary>The front end's working memory. Null without interference and with ideal converters.</summary>
    public Disturbance? Disturbance { get; set; }

    /// <summary>H, as [antenna][user].</summary>
    public LaneArray Channel { get; } = new(layout, ChannelField(antennas, users));

    /// <summary>
    /// The emulator's own H, where <see cref="Channel"/> is an estimate and <see cref="KeepTrueChannel"/> was called.
    /// </summary>
    public LaneArray TrueChannel => _trueChannel ?? Channel;

    public bool KeepsTrueChannel => _trueChannel is not null;

    /// <summary>The antennas' samples: y, or in a downlink the x that they send.</summary>
    public LaneArray Received { get; } = new(layout, Field.Complex(antennas));

    /// <summary>N0.</summary>
    public LaneArray Noise { get; } = NewNoise(layout);

    public static Field ChannelField(int antennas, int users) => Field.Complex(users, antennas).OncePerBlock();

    public static LaneArray NewNoise(LaneLayout layout) => new(layout, Field.NonNegative(1).OncePerBlock());

    public void KeepTrueChannel() => _trueChannel ??= new(Layout, Channel.Field);

    /// <summary>Takes some antennas' rows of y and H, from that antenna on.</summary>
    public void Take(int firstAntenna, LaneArray received, LaneArray channel)
    {
        received.CopyInto(Received, firstAntenna);
        channel.CopyInto(Channel, firstAntenna * Users);
    }

    /// <summary>The matched filter's output, Hᴴy.</summary>
    public void Match(LaneArray matched)
    {
        for (var tile = 0; tile < Layout.Tiles; tile++)
        {
            LaneMatrix.AdjointTimes(Channel.Complexes(Layout.GroupOf(tile)), Received.Complexes(tile), matched.Complexes(tile));
        }
    }

    /// <summary>Hᵀx for one group, with the true H of each block.</summary>
    public void Radiate(int group, LaneArray heard)
    {
        for (var tile = group * Layout.Depth; tile < (group + 1) * Layout.Depth; tile++)
        {
            LaneMatrix.TransposeTimes(TrueChannel.Complexes(group), Received.Complexes(tile), heard.Complexes(tile));
        }
    }

    /// <summary>Each user's energy at these antennas.</summary>
    public void MeasureEnergies(LaneArray energies)
    {
        for (var group = 0; group < Layout.Groups; group++)
        {
            LaneMatrix.ColumnEnergies(Channel.Complexes(group), energies.Reals(group));
        }
    }
}
