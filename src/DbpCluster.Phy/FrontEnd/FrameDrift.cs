using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The <see cref="BlockDrift"/> of all blocks of a frame: what it costs to hold one H for each block.</summary>
internal sealed class FrameDrift
{
    private readonly Dictionary<GridArea, BlockDrift> _drifts = [];
    private readonly double _noiseGain, _variation;

    /// <param name="correlation">The channel's correlation. It is null for block fading, where H is constant in a block.</param>
    /// <param name="grid">The frame.</param>
    public FrameDrift(SlotCorrelation? correlation, FrameGrid grid)
    {
        _noiseGain = correlation is null ? 1 : 0;
        for (var block = 0; correlation is not null && block < grid.Blocks; block++)
        {
            var shape = ShapeOf(grid.AreaOf(block));
            var drift = _drifts.GetValueOrDefault(shape) ?? (_drifts[shape] = new(correlation, shape));
            var share = (double)shape.Subcarriers * shape.Symbols / grid.Vectors;
            (_noiseGain, _variation) = (_noiseGain + (share * drift.NoiseGain), _variation + (share * drift.Variation));
        }
    }

    /// <summary>The share of a received power that counts as noise, because H varies within a block.</summary>
    public float Variation => (float)_variation;

    /// <summary>For a receiver that needs no further statistics of the slot. Null stands for block fading.</summary>
    public static FrameDrift Of(ISlotStatistics? slot, FrameGrid grid) =>
        new(SlotCorrelation.Within(slot, grid, grid.AreaOf(0).Subcarriers), grid);

    public BlockDrift Of(GridArea area) => _drifts[ShapeOf(area)];

    /// <summary>The thermal noise, after the known part of the drift was divided out.</summary>
    public float ThermalNoise(PowerLevels levels) => levels.BelievedNoise * (float)_noiseGain;

    /// <summary>The thermal noise plus the variation of H.</summary>
    /// <param name="levels">The streams' powers.</param>
    /// <param name="errorOf">The share of each stream's power that an error in its H adds to that.</param>
    public float NoiseAt(PowerLevels levels, Func<int, double>? errorOf = null) => (float)((levels.BelievedNoise * _noiseGain)
        + levels.Powers.Select((power, stream) => power * (_variation + (errorOf?.Invoke(stream) ?? 0))).Sum());

    private static GridArea ShapeOf(GridArea area) => area with { FirstSubcarrier = 0 };
}
