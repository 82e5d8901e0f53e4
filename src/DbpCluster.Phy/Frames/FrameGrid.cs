using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Frames;

/// <summary>Some subcarriers in some data symbols, each counted from 0.</summary>
internal readonly record struct GridArea(int FirstSubcarrier, int Subcarriers, int FirstSymbol, int Symbols);

/// <summary>A frame's symbol vectors, cut into the coherence blocks for which the receiver holds one H.</summary>
/// <remarks>
/// A slot is subcarriers by data symbols, and a flat frame is one long symbol. They are counted in two ways. An <em>element</em>
/// is a place in the order in which a codeword fills the frame: subcarriers first. A <em>vector</em> is a place in the order of
/// the work: block by block, so that what shares an H lies together. With one symbol the two are the same.
/// </remarks>
/// <param name="subcarriers">Those of the frame.</param>
/// <param name="blockSubcarriers">Those of a block. The blocks at the frame's upper edge may be narrower.</param>
/// <param name="symbols">The data symbols of the frame.</param>
/// <param name="blockSymbols">Those of a block. It divides the frame's.</param>
internal sealed class FrameGrid(int subcarriers, int blockSubcarriers, int symbols = 1, int blockSymbols = 1)
{
    public int Subcarriers => subcarriers;

    /// <summary>Those of a whole block.</summary>
    public int BlockSubcarriers => blockSubcarriers;

    public int Vectors => subcarriers * symbols;

    /// <summary>L, the vectors of a whole block.</summary>
    public int Coherence => blockSubcarriers * blockSymbols;

    /// <summary>The blocks that follow each other on the same subcarriers.</summary>
    public int BlocksInTime => symbols / blockSymbols;

    public int Blocks => (Subcarriers + blockSubcarriers - 1) / blockSubcarriers * BlocksInTime;

    /// <summary>The vectors of each block at the upper edge. It is 0 where all blocks are whole.</summary>
    public int ShortBlock => Subcarriers % blockSubcarriers * blockSymbols;

    public bool HasSeveralShortBlocks => BlocksInTime > 1 && ShortBlock > 0;

    /// <summary>The vectors that lie in whole blocks. They come first.</summary>
    public int InWholeBlocks => Vectors - (ShortBlock * BlocksInTime);

    /// <summary>Each vector's element.</summary>
    public int[] Elements => field ??=
    [
        .. from area in Enumerable.Range(0, Blocks).Select(AreaOf)
           from subcarrier in Enumerable.Range(area.FirstSubcarrier, area.Subcarriers)
           from symbol in Enumerable.Range(area.FirstSymbol, area.Symbols)
           select (symbol * Subcarriers) + subcarrier,
    ];

    public int BlockOf(int vector) =>
        vector < InWholeBlocks ? vector / Coherence : (InWholeBlocks / Coherence) + ((vector - InWholeBlocks) / ShortBlock);

    public GridArea AreaOf(int block)
    {
        var first = block / BlocksInTime * blockSubcarriers;
        return new(first, Math.Min(blockSubcarriers, Subcarriers - first), block % BlocksInTime * blockSymbols, blockSymbols);
    }

    /// <summary>The SIMD layout of so many vectors that are whole blocks, lie within one, or are the whole frame.</summary>
    public LaneLayout LayoutOf(int vectors) =>
        new(vectors, Coherence, vectors == Vectors && HasSeveralShortBlocks ? (BlocksInTime, ShortBlock) : default);

    /// <summary>Reals per vector, where what comes once per block is shared among that block's vectors.</summary>
    public double RealsPerVector(IEnumerable<Field> fields) =>
        fields.Sum(field => field.Columns * ((double)field.CountIn(Vectors, Blocks) / Vectors));
}
