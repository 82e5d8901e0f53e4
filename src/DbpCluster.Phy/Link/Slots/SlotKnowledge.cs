using DbpCluster.Phy.Channels.Selective;

namespace DbpCluster.Phy.Link.Slots;

/// <summary>What every cluster works out from the channel's correlation before the first slot.</summary>
internal sealed class SlotKnowledge
{
    private readonly Dictionary<GridArea, BlockDrift> _drifts;

    public SlotKnowledge(SelectiveChannel model, LinkLevels levels, FrameGrid grid, bool pilots)
    {
        var users = levels.Powers.Length;
        var reach = pilots ? CombFilters.Reach(grid, users) : grid.AreaOf(0).Subcarriers;
        var correlation = new SlotCorrelation(model, Math.Min(reach, grid.Subcarriers - 1));
        _drifts = Enumerable.Range(0, grid.Blocks).Select(block => ShapeOf(grid.AreaOf(block))).Distinct()
            .ToDictionary(shape => shape, shape => new BlockDrift(correlation, shape));
        Filters = pilots ? new(correlation, grid, levels, DriftOf) : null;
        double noise = 0, noiseGain = 0, variation = 0;
        for (var block = 0; block < grid.Blocks; block++)
        {
            var area = grid.AreaOf(block);
            var (drift, share) = (DriftOf(area), (double)area.Subcarriers * area.Symbols / grid.Vectors);
            var error =
                Filters is null ? 0 : levels.Powers.Select((power, k) => power * Filters.For(block, k).Filter.Error).Sum();
            noise += share * ((levels.BelievedNoise * drift.NoiseGain) + (levels.Powers.Sum() * drift.Variation) + error);
            (noiseGain, variation) = (noiseGain + (share * drift.NoiseGain), variation + (share * drift.Variation));
        }

        (NoiseVariance, NoiseGain, Variation) = ((float)noise, (float)noiseGain, (float)variation);
    }

    /// <summary>Null where clusters know their channel.</summary>
    public CombFilters? Filters { get; }

    /// <summary>The slot's one N0: the thermal noise, what H varies within a block, and the estimates' errors.</summary>
    public float NoiseVariance { get; }

    /// <summary>The slot's mean of <see cref="BlockDrift.NoiseGain"/>.</summary>
    public float NoiseGain { get; }

    /// <summary>The slot's mean of <see cref="BlockDrift.Variation"/>.</summary>
    public float Variation { get; }

    public BlockDrift DriftOf(GridArea area) => _drifts[ShapeOf(area)];

    private static GridArea ShapeOf(GridArea area) => area with { FirstSubcarrier = 0 };
}
