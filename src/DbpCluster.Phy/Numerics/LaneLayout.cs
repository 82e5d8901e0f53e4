namespace DbpCluster.Phy.Numerics;

/// <summary>Deals symbol vectors to SIMD lanes.</summary>
/// <remarks>
/// A lane works through a run of vectors that share one channel matrix. A <em>group</em> is a register's worth of such
/// runs, and a <em>tile</em> is one step of a group. So what depends on H alone is computed once a group with every
/// lane busy, and there are no horizontal sums. Lanes never mix: a vector's result does not depend on its place.
/// </remarks>
internal sealed class LaneLayout
{
    /// <summary>The index of a lane that holds nothing.</summary>
    public const int Empty = -1;

    private readonly int[] _vectors;
    private readonly int[] _stretches;

    public LaneLayout(int vectors, int coherence)
    {
        Vectors = vectors;
        Coherence = Math.Min(coherence, vectors);
        Stretches = Ceiling(vectors, Coherence);
        var runs = RunsPerStretch();
        Depth = Ceiling(Coherence, runs);
        Groups = Ceiling(Stretches * runs, Lanes.Count);
        _stretches = new int[Groups * Lanes.Count];
        _vectors = new int[Tiles * Lanes.Count];
        for (var run = 0; run < _stretches.Length; run++)
        {
            var (stretch, part) = Math.DivRem(run, runs);
            var (group, lane) = Math.DivRem(run, Lanes.Count);
            _stretches[run] = stretch < Stretches ? stretch : Empty;
            for (var step = 0; step < Depth; step++)
            {
                var position = (part * Depth) + step;
                var vector = (stretch * Coherence) + position;
                _vectors[(((group * Depth) + step) * Lanes.Count) + lane] =
                    position < Coherence && vector < vectors ? vector : Empty;
            }
        }
    }

    public int Vectors { get; }

    public int Coherence { get; }

    public int Stretches { get; }

    public int Groups { get; }

    /// <summary>Tiles in a group.</summary>
    public int Depth { get; }

    public int Tiles => Groups * Depth;

    public int GroupOf(int tile) => tile / Depth;

    public bool StartsGroup(int tile) => tile % Depth == 0;

    /// <summary>The vector in each lane of a tile.</summary>
    public ReadOnlySpan<int> VectorsOf(int tile) => _vectors.AsSpan(tile * Lanes.Count, Lanes.Count);

    /// <summary>The coherence stretch in each lane of a group.</summary>
    public ReadOnlySpan<int> StretchesOf(int group) => _stretches.AsSpan(group * Lanes.Count, Lanes.Count);

    private static int Ceiling(int value, int divisor) => (value + divisor - 1) / divisor;

    // With fewer stretches than lanes, several lanes share a stretch and each repeats the work on its H.
    private int RunsPerStretch()
    {
        const int ChannelCostInTiles = 2;
        return Enumerable.Range(1, Math.Min(Coherence, Lanes.Count))
            .MinBy(runs => Ceiling(Stretches * runs, Lanes.Count) * (Ceiling(Coherence, runs) + ChannelCostInTiles));
    }
}
