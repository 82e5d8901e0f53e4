namespace DbpCluster.Phy.Numerics;

/// <summary>Deals symbol vectors to SIMD lanes.</summary>
/// <remarks>
/// A lane works through a run of vectors that share one channel matrix. A <em>group</em> is a register's worth of such
/// runs, and a <em>tile</em> is one step of a group. So what depends on H alone is computed once per group with every
/// lane busy, and there are no horizontal sums. Lanes never mix: a vector's result does not depend on its place.
/// </remarks>
internal sealed class LaneLayout
{
    /// <summary>The index of a lane that holds nothing.</summary>
    public const int Empty = -1;

    private readonly int[] _vectors;
    private readonly int[] _blocks;

    /// <param name="vectors">Those of the batch.</param>
    /// <param name="coherence">Those of a whole block.</param>
    /// <param name="shortBlocks">If the batch ends in several shorter blocks: how many, and the vectors of each.</param>
    public LaneLayout(int vectors, int coherence, (int Count, int Vectors) shortBlocks = default)
    {
        Vectors = vectors;
        Coherence = Math.Min(coherence, vectors);
        var whole = Ceiling(vectors - (shortBlocks.Count * shortBlocks.Vectors), Coherence);
        Blocks = whole + shortBlocks.Count;
        var runs = RunsPerBlock();
        Depth = Ceiling(Coherence, runs);
        Groups = Ceiling(Blocks * runs, Lanes.Count);
        _blocks = new int[Groups * Lanes.Count];
        _vectors = new int[Tiles * Lanes.Count];
        for (var run = 0; run < _blocks.Length; run++)
        {
            var (block, part) = Math.DivRem(run, runs);
            var (group, lane) = Math.DivRem(run, Lanes.Count);
            _blocks[run] = block < Blocks ? block : Empty;
            var (start, length) = block < whole
                ? (block * Coherence, Coherence)
                : ((whole * Coherence) + ((block - whole) * shortBlocks.Vectors), shortBlocks.Vectors);
            for (var step = 0; step < Depth; step++)
            {
                var position = (part * Depth) + step;
                var vector = start + position;
                _vectors[(((group * Depth) + step) * Lanes.Count) + lane] =
                    position < length && vector < vectors ? vector : Empty;
            }
        }
    }

    public int Vectors { get; }

    public int Coherence { get; }

    public int Blocks { get; }

    public int Groups { get; }

    /// <summary>Tiles in a group.</summary>
    public int Depth { get; }

    public int Tiles => Groups * Depth;

    public int GroupOf(int tile) => tile / Depth;

    public bool StartsGroup(int tile) => tile % Depth == 0;

    /// <summary>The vector in each lane of a tile.</summary>
    public ReadOnlySpan<int> VectorsOf(int tile) => _vectors.AsSpan(tile * Lanes.Count, Lanes.Count);

    /// <summary>The vectors that one lane of a group works through.</summary>
    public Range RunOf(int group, int lane)
    {
        var length = Depth;
        while (length > 0 && VectorsOf((group * Depth) + length - 1)[lane] == Empty)
        {
            length--;
        }

        var first = length > 0 ? VectorsOf(group * Depth)[lane] : 0;
        return first..(first + length);
    }

    /// <summary>The coherence block in each lane of a group.</summary>
    public ReadOnlySpan<int> BlocksOf(int group) => _blocks.AsSpan(group * Lanes.Count, Lanes.Count);

    private static int Ceiling(int value, int divisor) => (value + divisor - 1) / divisor;

    // With fewer blocks than lanes, several lanes share a block and each repeats the work on its H.
    private int RunsPerBlock()
    {
        const int ChannelCostInTiles = 2;
        return Enumerable.Range(1, Math.Min(Coherence, Lanes.Count))
            .MinBy(runs => Ceiling(Blocks * runs, Lanes.Count) * (Ceiling(Coherence, runs) + ChannelCostInTiles));
    }
}
