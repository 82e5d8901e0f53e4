using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Link;

/// <summary>A frame's symbol vectors, cut into the coherence blocks for which the receiver holds one H.</summary>
/// <param name="Vectors">Those of a frame.</param>
/// <param name="Coherence">L, those of a coherence block. The frame's last block may be shorter.</param>
internal sealed record FrameGrid(int Vectors, int Coherence)
{
    public int Blocks => (Vectors + Coherence - 1) / Coherence;

    public int BlockOf(int vector) => vector / Coherence;

    /// <summary>The SIMD layout of so many vectors that are whole blocks, or lie within one.</summary>
    public LaneLayout LayoutOf(int vectors) => new(vectors, Coherence);

    /// <summary>Reals a vector, where what comes once a block is shared among that block's vectors.</summary>
    public double RealsPerVector(IEnumerable<Field> fields) =>
        fields.Sum(field => field.Columns * (field.PerBlock ? (double)Blocks / Vectors : 1));
}
