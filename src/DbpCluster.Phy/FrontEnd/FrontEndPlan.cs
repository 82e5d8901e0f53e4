using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>What the front end works out once from the drop's statistics: the noise to expect, and the estimator of H.</summary>
internal sealed class FrontEndPlan
{
    private readonly float _nominalNoise;
    private readonly bool _followsDrop;

    /// <param name="drops">The streams and their powers.</param>
    /// <param name="slot">How H varies within a slot. It is null for block fading.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="pilots">Whether clusters estimate H, rather than know it.</param>
    /// <param name="settings">Interference and converters.</param>
    public FrontEndPlan(DropSource drops, ISlotStatistics? slot, FrameGrid grid, bool pilots, FrontEndSettings settings)
    {
        (Settings, Nominal, _followsDrop) = (settings, settings.WithFrontEndNoise(drops.NominalLevels), pilots || slot is not null);
        var reach = pilots ? CombFilters.Reach(grid, drops.Streams.Count) : grid.AreaOf(0).Subcarriers;
        var correlation = SlotCorrelation.Within(slot, grid, reach);
        Drift = new(correlation, grid);
        Estimator = !pilots ? null
            : correlation is null ? new FlatEstimator(Nominal)
            : new SlotEstimator(new(correlation, Drift, grid, drops.Streams, Nominal), Drift);
        var ofInterferers = settings.Interferers > 0 ? FrameDrift.Of(slot, grid).NoiseAt(settings.InterferersAt(Nominal)) : 0;
        _nominalNoise = NoiseAt(Nominal);
        NoiseVariance = _nominalNoise + (float)Math.Min(Nominal.FrontEndNoise + ofInterferers, SignalScale.LargestNoiseVariance);
    }

    public FrontEndSettings Settings { get; }

    /// <summary>The drop's nominal levels, with the noise that the front end adds.</summary>
    public PowerLevels Nominal { get; }

    public FrameDrift Drift { get; }

    /// <summary>Null where clusters know their channel.</summary>
    public IChannelEstimator? Estimator { get; }

    /// <summary>The one N0 that all detectors are given. It is the mean of all white noise, so H keeps its scale.</summary>
    public float NoiseVariance { get; }

    /// <summary>The group with each lane's levels, if the noise depends on them.</summary>
    public BlockGroup WithLevels(in BlockGroup group) =>
        group with { Levels = _followsDrop ? group.Drop.LevelsAt(group.Cluster, group.Blocks, Settings.WithFrontEndNoise) : null };

    /// <summary>Each lane's thermal noise, plus the variation of H and the errors of its estimates.</summary>
    public RealLanes NoiseIn(in BlockGroup group) => group.Levels is null ? Lanes.Of(_nominalNoise) : group.PerLane(NoiseAt);

    private float NoiseAt(PowerLevels levels) => Estimator?.NoiseAt(levels) ?? Drift.NoiseAt(levels);
}
