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

    /// <summary>The same for a block whose users have other powers than the point's.</summary>
    float NoiseAt(LinkLevels block) => NoiseVariance;

    /// <summary>Makes or changes H and y of one group of the cluster's batch.</summary>
    void Apply(in LinkBatch batch, Observation cluster);

    /// <summary>
    /// The memory that each thread needs for a cluster of so many antennas, made anew so that it can be measured.
    /// </summary>
    object? CreateScratch(int antennas) => null;
}

/// <summary>The first step: the air, which is the same in both directions, and the thermal noise where it ends.</summary>
internal interface IPropagation : ILinkStep
{
    /// <summary>The variance of that noise.</summary>
    float ThermalNoise { get; }

    /// <summary>The share of a received power that counts as noise, because H varies within a coherence block.</summary>
    float Variation { get; }

    /// <summary>The downlink's Hᵀx: what the users hear of the samples x that the cluster sends.</summary>
    void Radiate(in LinkBatch batch, Observation cluster, LaneArray heard);

    /// <summary>Adds the noise to what some antennas or users hear.</summary>
    void AddNoise(in LinkBatch batch, LaneLayout layout, LaneArray heard);
}

/// <summary>A step that can estimate H from pilots.</summary>
internal interface IChannelEstimator
{
    /// <summary>
    /// For a user's column in a block: the share of a pilot's noise that its estimate keeps, and its mean power.
    /// </summary>
    (float NoiseGain, float Power) EstimateOf(int block, int user, LinkLevels known);
}

/// <summary>One group of a batch on its way through the steps.</summary>
/// <param name="Draw">Names its random values.</param>
/// <param name="Group">Its number in the batch's layout.</param>
/// <param name="FirstVector">The batch's place in its frame.</param>
/// <param name="Symbols">x, for the whole batch. With null the users send only pilots, and the steps make H alone.</param>
internal readonly record struct LinkBatch(ChannelDraw Draw, int Group, int FirstVector, LaneArray? Symbols)
{
    /// <summary>Each lane's levels, where the channel has powers of its own. Otherwise null, and the point's hold.</summary>
    public LinkLevels[]? Levels { get; init; }

    /// <summary>In each lane, a value that follows from its levels.</summary>
    public RealLanes PerLane(Func<LinkLevels, float> valueOf)
    {
        Span<float> values = stackalloc float[Lanes.Count];
        for (var lane = 0; lane < values.Length; lane++)
        {
            values[lane] =
                lane > 0 && ReferenceEquals(Levels![lane], Levels[lane - 1]) ? values[lane - 1] : valueOf(Levels![lane]);
        }

        return new(values);
    }

    /// <summary>Each lane's vector or block in the frame. An empty lane takes the first.</summary>
    public static Vector<uint> Positions(ReadOnlySpan<int> items, int first) =>
        Vector.AsVectorUInt32(Vector.Max(new Vector<int>(items), Vector<int>.Zero) + new Vector<int>(first));
}
