using System.Numerics;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Channels.Flat;

/// <summary>Names the channel matrices to make: one coherence block in each lane, and some of the array's rows.</summary>
/// <param name="Seed">The scenario's seed.</param>
/// <param name="Frame">The frame.</param>
/// <param name="Blocks">Each lane's block within the frame.</param>
/// <param name="FirstAntenna">The first row's index in the whole array.</param>
/// <param name="Users">K.</param>
internal readonly record struct ChannelDraw(long Seed, long Frame, Vector<uint> Blocks, int FirstAntenna, int Users)
{
    public CounterRandom Random(Purpose purpose) => CounterRandom.For(Seed, Frame, purpose);

    /// <summary>Independent CN(0, 1) entries for the rows, as [antenna][user].</summary>
    public void Normals(Purpose purpose, Span<ComplexLanes> rows) => Random(purpose).Normals(FirstAntenna * Users, Blocks, rows);
}

/// <summary>Block fading: one H for each coherence block.</summary>
internal abstract class FlatChannel : ChannelModel
{
    public override bool IsPerBlock => true;

    /// <summary>Fills <paramref name="rows"/>, as [antenna][user], at a mean power of 1.</summary>
    public abstract void Draw(in ChannelDraw draw, Span<ComplexLanes> rows);
}
