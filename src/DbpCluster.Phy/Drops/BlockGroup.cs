using System.Numerics;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Drops;

/// <summary>One coherence block in each SIMD lane, at one cluster: what the radio and the front end work on at once.</summary>
/// <param name="Drop">The frame's drop.</param>
/// <param name="Cluster">The antennas and streams.</param>
/// <param name="Layout">That of the batch which the group is a part of.</param>
/// <param name="Index">The group's number in that layout.</param>
/// <param name="FirstVector">Where the batch begins in its frame.</param>
/// <param name="Blocks">Each lane's block in the frame.</param>
internal readonly record struct BlockGroup(
    Drop Drop, ClusterView Cluster, LaneLayout Layout, int Index, int FirstVector, Vector<uint> Blocks)
{
    /// <summary>Each lane's levels, or null where the nominal ones hold.</summary>
    public PowerLevels[]? Levels { get; init; }

    /// <summary>The group's vectors are the tiles from this one up to <see cref="EndTile"/>.</summary>
    public int FirstTile => Index * Layout.Depth;

    public int EndTile => FirstTile + Layout.Depth;

    public static BlockGroup Of(Drop drop, ClusterView cluster, FrameGrid grid, LaneLayout layout, int index, int firstVector) =>
        new(drop, cluster, layout, index, firstVector, InFrame(layout.BlocksOf(index), grid.BlockOf(firstVector)));

    /// <summary>Each lane's vector in the frame.</summary>
    public Vector<uint> VectorsOf(int tile) => InFrame(Layout.VectorsOf(tile), FirstVector);

    /// <summary>In each lane, a value that follows from its <see cref="Levels"/>.</summary>
    public RealLanes PerLane(Func<PowerLevels, float> valueOf)
    {
        Span<float> values = stackalloc float[Lanes.Count];
        for (var lane = 0; lane < values.Length; lane++)
        {
            values[lane] =
                lane > 0 && ReferenceEquals(Levels![lane], Levels[lane - 1]) ? values[lane - 1] : valueOf(Levels![lane]);
        }

        return new(values);
    }

    // An empty lane repeats the batch's first vector or block.
    private static Vector<uint> InFrame(ReadOnlySpan<int> items, int first) =>
        Vector.AsVectorUInt32(Vector.Max(new Vector<int>(items), Vector<int>.Zero) + new Vector<int>(first));
}
