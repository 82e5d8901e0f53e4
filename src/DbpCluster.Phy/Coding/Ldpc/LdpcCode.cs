using System.Collections.Concurrent;
using DbpCluster.Phy.Catalogues;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>NR's uplink shared channel: one scrambled transport block per user and frame.</summary>
internal sealed class LdpcCode(Mcs mcs, int iterations, int layers = 1) : IChannelCode
{
    public static readonly WholeOption Index =
        new("mcs", 0, 28, "Of the code ldpc: the row of mcs_table, which sets the modulation and the rate.");

    public static readonly WholeOption Table =
        new("mcs_table", 1, 3, "Of the code ldpc: 1 goes up to 64QAM, 2 up to 256QAM, and 3 has the lowest rates.");

    public static readonly WholeOption Iterations =
        new("decoder_iterations", 1, 1000, "Of the code ldpc: the most iterations. The decoder stops when the checks hold.");

    // With less the decoder cannot always recover the two punctured columns. Whole PRBs have at least 3 at every MCS.
    private const double FewestParityColumns = 2.625;

    private readonly ConcurrentDictionary<int, TransportBlock> _blocks = [];

    public static CodeKind Kind { get; } = new(
        "ldpc",
        (options, layers) => new LdpcCode(Mcs.Of(options.Get(Table), options.Get(Index)), options.Get(Iterations), layers),
        Index.Is(14), Table.Is(1), Iterations.Is(20))
    { HasSoftOutput = true };

    public string Description => $"LDPC at MCS {mcs.Index}{(mcs.Table == 1 ? "" : $" of table {mcs.Table}")}";

    public Constellation Constellation => Constellation.All.First(known => known.BitsPerSymbol == mcs.BitsPerSymbol);

    public int BlockBits(int sentBits) => BlockOf(sentBits).Bits;

    public string? Shortfall(int sentBits) =>
        BlockOf(sentBits) is var block && block.ParityBitsOf(0) < FewestParityColumns * block.Z
        ? $"leaves too little parity to decode a block of {block.Bits} bits even without noise"
        : null;

    /// <remarks>The standard's interleaver comes before the scrambling, so it is a part of <see cref="Encode"/>.</remarks>
    public int[] Order(int sentBits) => [.. Enumerable.Range(0, sentBits)];

    public void Encode(ReadOnlySpan<byte> bits, Span<byte> codeword, int user)
    {
        BlockOf(codeword.Length).Encode(bits, codeword);
        Scrambler.Apply(Scrambler.SeedOf(user), codeword);
    }

    public IDecoder CreateDecoder(int sentBits) => new TransportDecoder(BlockOf(sentBits), sentBits, iterations);

    private TransportBlock BlockOf(int sentBits) =>
        _blocks.GetOrAdd(sentBits, bits => new(mcs, bits / mcs.BitsPerSymbol / layers, layers));
}
