using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>One user's block on its way to the bits sent: TS 38.212 6.2.1 to 6.2.6, at redundancy version 0.</summary>
/// <remarks>Bits are held one to a byte. The sizes are quick to make, and the tables are made when they are first used.</remarks>
internal sealed class TransportBlock
{
    private readonly int _bitsPerSymbol;
    private readonly int _elements;
    private readonly int _layers;
    private readonly int[]?[] _places = new int[2][];

    /// <param name="mcs">The modulation and the target rate.</param>
    /// <param name="elements">The resource elements that it is sent in.</param>
    /// <param name="layers">Its symbols in each of those.</param>
    public TransportBlock(Mcs mcs, int elements, int layers = 1)
    {
        (_bitsPerSymbol, _elements, _layers) = (mcs.BitsPerSymbol, elements, layers);
        Bits = mcs.TransportBlockSize(elements * layers);
        BlockCrc = Bits > Mcs.LargestSmallBlock ? Crc.Of24A : Crc.Of16;
        BaseGraph = Bits <= 292 || (Bits <= Mcs.LargestSmallBlock && mcs.Rate <= 0.67) || mcs.Rate <= 0.25 ? 2 : 1;

        // Segmentation, 5.2.2.
        var (withCrc, largest) = (Bits + BlockCrc.Length, BaseGraph == 1 ? 8448 : 3840);
        CodeBlockCrc = withCrc > largest ? Crc.Of24B : Crc.None;
        CodeBlocks = ((withCrc - 1) / (largest - CodeBlockCrc.Length)) + 1;
        CodeBlockBits = (withCrc / CodeBlocks) + CodeBlockCrc.Length;
        var filledColumns = BaseGraph == 1 ? 22 : withCrc > 640 ? 10 : withCrc > 560 ? 9 : withCrc > 192 ? 8 : 6;
        Z = LiftedGraph.LiftingFor(filledColumns, CodeBlockBits);
        FillerBits = (LiftedGraph.InformationColumnsOf(BaseGraph) * Z) - CodeBlockBits;
    }

    /// <summary>A, the transport block size.</summary>
    public int Bits { get; }

    public int BaseGraph { get; }

    /// <summary>C.</summary>
    public int CodeBlocks { get; }

    /// <summary>K′: a code block's bits, with its CRC.</summary>
    public int CodeBlockBits { get; }

    /// <summary>The lifting size.</summary>
    public int Z { get; }

    /// <summary>The zeros behind a code block's bits, which are not sent.</summary>
    public int FillerBits { get; }

    public Crc BlockCrc { get; }

    public Crc CodeBlockCrc { get; }

    /// <summary>The rows whose parity is sent. A check on a bit that was not sent tells nothing.</summary>
    public LiftedGraph Graph => field ??= new(
        BaseGraph, Z,
        Math.Clamp((ParityBitsOf(CodeBlocks - 1) + Z - 1) / Z, LiftedGraph.CoreRows, LiftedGraph.RowsOf(BaseGraph)));

    /// <summary>E: the bits sent of a code block, in whole resource elements. The shorter blocks come first.</summary>
    public int SentBitsOf(int codeBlock) => _layers * _bitsPerSymbol * ((_elements + codeBlock) / CodeBlocks);

    /// <summary>Those of them beyond its information.</summary>
    public int ParityBitsOf(int codeBlock) => SentBitsOf(codeBlock) - CodeBlockBits + (LiftedGraph.PuncturedColumns * Z);

    /// <summary>For each bit sent of a code block, its place in the codeword: the rate matching of 5.4.2.</summary>
    public int[] PlacesOf(int codeBlock) =>
        _places[SentBitsOf(codeBlock) == SentBitsOf(0) ? 0 : 1] ??= RateMatching(SentBitsOf(codeBlock));

    /// <summary>Writes the bits to send, before their scrambling.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Encode(ReadOnlySpan<byte> bits, Span<byte> sent)
    {
        var withCrc = new byte[Bits + BlockCrc.Length];
        bits.CopyTo(withCrc);
        BlockCrc.Attach(withCrc);
        Span<byte> codeword = stackalloc byte[Graph.Columns * Z];
        var share = CodeBlockBits - CodeBlockCrc.Length;
        for (int block = 0, at = 0; block < CodeBlocks; at += SentBitsOf(block++))
        {
            withCrc.AsSpan(block * share, share).CopyTo(codeword);
            CodeBlockCrc.Attach(codeword[..CodeBlockBits]);
            LdpcEncoder.AddParity(Graph, codeword);
            Select(codeword, PlacesOf(block), sent[at..]);
        }
    }

    [MethodImpl(Lanes.Loop)]
    private static void Select(ReadOnlySpan<byte> codeword, int[] places, Span<byte> sent)
    {
        sent = sent[..places.Length];
        for (var i = 0; i < places.Length; i++)
        {
            sent[i] = codeword[places[i]];
        }
    }

    private int[] RateMatching(int sentBits)
    {
        var (places, symbols) = (new int[sentBits], sentBits / _bitsPerSymbol);
        var first = LiftedGraph.PuncturedColumns * Z;
        var buffer = ((LiftedGraph.InformationColumnsOf(BaseGraph) + LiftedGraph.RowsOf(BaseGraph)) * Z) - first - FillerBits;
        for (var selected = 0; selected < sentBits; selected++)
        {
            // Bit selection goes round the circular buffer, past the filler. The interleaver gives the first bits selected
            // to each symbol's first place, which is its most reliable.
            var place = first + (selected % buffer);
            places[(selected % symbols * _bitsPerSymbol) + (selected / symbols)] =
                place < CodeBlockBits ? place : place + FillerBits;
        }

        return places;
    }
}
