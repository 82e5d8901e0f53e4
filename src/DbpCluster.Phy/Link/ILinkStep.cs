using System.Numerics;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Link;

/// <summary>One thing that happens between the users' symbols and a cluster's detector.</summary>
internal interface ILinkStep
{
    /// <summary>What it adds to the N0 that the detectors are given.</summary>
    float NoiseVariance { get; }

    /// <summary>Makes or changes H and y of one group of the cluster's batch.</summary>
    void Apply(in LinkBatch batch, Observation cluster);

    /// <summary>
    /// The memory that each thread needs for a cluster of so many antennas, made anew so that it can be measured.
    /// </summary>
    object? CreateScratch(int antennas) => null;
}

/// <summary>One group of a batch on its way through the steps.</summary>
/// <param name="Draw">Names its random values.</param>
/// <param name="Group">Its number in the batch's layout.</param>
/// <param name="FirstVector">The batch's place in its frame.</param>
/// <param name="Symbols">x, for the whole batch.</param>
internal readonly record struct LinkBatch(ChannelDraw Draw, int Group, int FirstVector, LaneArray Symbols)
{
    /// <summary>Each lane's vector or block in the frame. An empty lane takes the first.</summary>
    public static Vector<uint> Positions(ReadOnlySpan<int> items, int first) =>
        Vector.AsVectorUInt32(Vector.Max(new Vector<int>(items), Vector<int>.Zero) + new Vector<int>(first));
}
