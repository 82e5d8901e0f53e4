using DbpCluster.Emulation.Values;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The keys under <c>stop</c>. The default of each bound on the frames adapts to the other bound.</summary>
internal static class StopKeys
{
    // So that the bits of a point can be counted in 64 bits.
    public const long MostFrames = long.MaxValue / (1 << 28);

    public static readonly KeyTable Table = new();

    public static readonly Key<long> BlockErrors = Table.Add(new Key<long>(
        "stop.block_errors", Rules.Whole(1, 1_000_000_000_000), 100, "A point ends once it has this many block errors.")
    { Effect = Effect.None });

    public static readonly Key<long> MinFrames =
        Table.Add(new Key<long>("stop.min_frames", Rules.Whole(0, MostFrames), "The minimum number of frames per point.")
        {
            // A network's receivers are compared by their means over drops, so all get the same drops.
            Default = scenario => Math.Min(
                scenario.IsNetwork && scenario.Given.Find(BlockErrors.Path) is null ? MostFrames : 10,
                scenario.Get(MaxFrames!)),
            Effect = Effect.None,
        });

    public static readonly Key<long> MaxFrames =
        Table.Add(new Key<long>("stop.max_frames", Rules.Whole(1, MostFrames), "The maximum number of frames per point.")
        {
            Default = scenario => Math.Max(
                scenario.IsNetwork ? CellFreeKeys.UsualDrops : 1000, (long?)scenario.Given.Find(MinFrames.Path) ?? 0),
            Effect = Effect.None,
        });
}
