using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>What one antenna cluster knows of a batch of vectors: its rows of H and y in equation (2), and N0.</summary>
/// <remarks>The detectors expect the scale of <see cref="SignalScale"/>.</remarks>
internal sealed class Observation(LaneLayout layout, int antennas, int users)
{
    public LaneLayout Layout { get; } = layout;

    public int Antennas { get; } = antennas;

    public int Users { get; } = users;

    /// <summary>Its number among the clusters that take part.</summary>
    public int Cluster { get; init; }

    /// <summary>H, as [antenna][user].</summary>
    public LaneArray Channel { get; } = new(layout, ChannelField(antennas, users));

    /// <summary>y.</summary>
    public LaneArray Received { get; } = new(layout, Field.Complex(antennas));

    /// <summary>N0.</summary>
    public LaneArray Noise { get; } = NewNoise(layout);

    public static Field ChannelField(int antennas, int users) => Field.Complex(users, antennas).OncePerBlock();

    public static LaneArray NewNoise(LaneLayout layout) => new(layout, Field.NonNegative(1).OncePerBlock());

    /// <summary>The matched filter's output, Hᴴy.</summary>
    public void Match(LaneArray matched)
    {
        for (var tile = 0; tile < Layout.Tiles; tile++)
        {
            LaneMatrix.AdjointTimes(Channel.Complexes(Layout.GroupOf(tile)), Received.Complexes(tile), matched.Complexes(tile));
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
