using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>A value on each edge of one tile's factor graph, as [sum node][user]: a real and a complex number.</summary>
internal readonly ref struct Edges(Span<RealLanes> reals, Span<ComplexLanes> complexes)
{
    public Span<RealLanes> Reals { get; } = reals;

    public Span<ComplexLanes> Complexes { get; } = complexes;

    /// <summary>The first of so many reals. The length is checked here, so that a hot loop need not check it.</summary>
    [MethodImpl(Inline)]
    public ref RealLanes FirstReal(int count) => ref MemoryMarshal.GetReference(Reals[..count]);

    /// <summary>The first of so many complex numbers, likewise.</summary>
    [MethodImpl(Inline)]
    public ref ComplexLanes FirstComplex(int count) => ref MemoryMarshal.GetReference(Complexes[..count]);

    public static Edges Of(LaneArray[] pair, int tile) => new(pair[0].Reals(tile), pair[1].Complexes(tile));

    [MethodImpl(Inline)]
    public Edges Row(int node, int users) => new(Reals.Slice(node * users, users), Complexes.Slice(node * users, users));

    public void CopyTo(Edges other)
    {
        Reals.CopyTo(other.Reals);
        Complexes.CopyTo(other.Complexes);
    }
}
