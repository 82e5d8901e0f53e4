using DbpCluster.Phy.Channels.Selective;

namespace DbpCluster.Phy.Link.Slots;

/// <summary>What every cluster works out from the channel's correlation before the first slot.</summary>
internal sealed class SlotKnowledge
{
    private readonly Dictionary<GridArea, BlockDrift> _drifts;
    private readonly double _noiseGain, _variation;

    public SlotKnowledge(SelectiveChannel model, LinkLevels levels, FrameGrid grid, bool pilots)
    {
        var users = levels.Powers.Length;
        var reach = pilots ? CombFilters.Reach(grid, users) : grid.AreaOf(0).Subcarriers;
        var correlation = new SlotCorrelation(model, Math.Min(reach, grid.Subcarriers - 1));
        _drifts = Enumerable.Range(0, grid.Blocks).Select(block => ShapeOf(grid.AreaOf(block))).Distinct()
            .ToDictionary(shape => shape, shape => new BlockDrift(correlation, shape));
        Filters = pilots ? new(correlation, grid, levels, DriftOf) : null;
        for (var block = 0; block < grid.Blocks; block++)
        {
            var area = grid.AreaOf(block);
            var (drift, share) = (DriftOf(area), (double)area.Subcarriers * area.Symbols / grid.Vectors);
            (_noiseGain, _variation) = (_noiseGain + (share * drift.NoiseGain), _variation + (share * drift.Variation));
        }

        NoiseVariance = NoiseAt(levels);
    }

    /// <summary>Null where clusters know their channel.</summary>
    public CombFilters? Filters { get; }

    /// <summary>The slot's one N0: the thermal noise, what H varies within a block, and the estimates' errors.</summary>
    public float NoiseVariance { get; }

    /// <summary>The slot's mean of <see cref="BlockDrift.NoiseGain"/>.</summary>
    public float NoiseGain => (float)_noiseGain;

    /// <summary>The slot's mean of <see cref="BlockDrift.Variation"/>.</summary>
    public float Variation => (float)_variation;

    /// <summary>The N0 of a slot whose users have these powers.</summary>
    public float NoiseAt(LinkLevels known) => (float)((known.BelievedNoise * _noiseGain)
        + known.Powers.Select((power, user) => power * (_variation + (Filters?.For(user, known).Error ?? 0))).Sum());

    public BlockDrift DriftOf(GridArea area) => _drifts[ShapeOf(area)];

    private static GridArea ShapeOf(GridArea area) => area with { FirstSubcarrier = 0 };
}
