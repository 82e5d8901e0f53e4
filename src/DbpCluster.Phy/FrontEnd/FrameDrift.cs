using System.Collections.Concurrent;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>The <see cref="BlockDrift"/> of all blocks of a frame: what it costs to hold one H for each block.</summary>
internal sealed class FrameDrift
{
    private readonly SlotCorrelation? _correlation;
    private readonly FrameGrid _grid;
    private readonly Dictionary<GridArea, BlockDrift> _drifts = [];
    private readonly ConcurrentDictionary<SlotCorrelation, FrameDrift> _ofStreams = [];
    private readonly double _noiseGain, _variation;

    /// <param name="correlation">The channel's correlation. It is null for block fading, where H is constant in a block.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="ofAll">For one stream or mode, the drift whose known part is divided out of the samples.</param>
    public FrameDrift(SlotCorrelation? correlation, FrameGrid grid, FrameDrift? ofAll = null)
    {
        (_correlation, _grid, _noiseGain) = (correlation, grid, correlation is null ? 1 : 0);
        for (var block = 0; correlation is not null && block < grid.Blocks; block++)
        {
            var shape = ShapeOf(grid.AreaOf(block));
            var drift = _drifts.GetValueOrDefault(shape) ?? (_drifts[shape] = new(correlation, shape, ofAll?.Of(shape)));
            var share = (double)shape.Subcarriers * shape.Symbols / grid.Vectors;
            (_noiseGain, _variation) = (_noiseGain + (share * drift.NoiseGain), _variation + (share * drift.Variation));
        }
    }

    /// <summary>Whether H varies within a block.</summary>
    public bool Varies => _variation > 0;

    /// <summary>For a receiver that needs no further statistics of the slot. Null stands for block fading.</summary>
    public static FrameDrift Of(ISlotStatistics? slot, FrameGrid grid) =>
        new(SlotCorrelation.Within(slot, grid, grid.AreaOf(0).Subcarriers), grid);

    public BlockDrift Of(GridArea area) => _drifts[ShapeOf(area)];

    /// <summary>The drift at one stream's own speed.</summary>
    public FrameDrift OfStream(int stream) => _correlation?.OfStream(stream) is { } own && own != _correlation
        ? _ofStreams.GetOrAdd(own, static (own, all) => new(own, all._grid, all), this)
        : this;

    /// <summary>The share of a stream's power that counts as noise, because H varies within a block.</summary>
    public double VariationOf(int stream) => OfStream(stream)._variation;

    /// <summary>The power by which all streams vary together.</summary>
    public float VariationAt(PowerLevels levels) => (float)levels.Powers.Select((power, k) => power * VariationOf(k)).Sum();

    /// <summary>The thermal noise, after the known part of the drift was divided out.</summary>
    public float ThermalNoise(PowerLevels levels) => levels.BelievedNoise * (float)_noiseGain;

    /// <summary>The thermal noise plus the variation of H.</summary>
    /// <param name="levels">The streams' powers.</param>
    /// <param name="errorOf">The share of each stream's power that an error in its H adds to that.</param>
    public float NoiseAt(PowerLevels levels, Func<int, double>? errorOf = null) => (float)((levels.BelievedNoise * _noiseGain)
        + levels.Powers.Select((power, stream) => power * (VariationOf(stream) + (errorOf?.Invoke(stream) ?? 0))).Sum());

    private static GridArea ShapeOf(GridArea area) => area with { FirstSubcarrier = 0 };
}
