using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>What the front end works out once from the drop's statistics: the noise to expect, and the estimator of H.</summary>
internal sealed class FrontEndPlan
{
    private readonly float _nominalNoise;
    private readonly bool _followsDrop;
    private readonly DropSource _drops;
    private readonly PanelModes? _modes;
    private readonly float[]? _sharesBeyond;

    // By the cluster's first antenna. It is null where the antennas are estimated one at a time.
    private readonly RecentFrames<ConcurrentDictionary<int, CovarianceEstimator>>? _byCovariance;

    /// <param name="drops">The streams and their powers.</param>
    /// <param name="slot">How H varies within a slot. It is null for block fading.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="pilots">Whether clusters estimate H, rather than know it.</param>
    /// <param name="settings">Interference and converters.</param>
    /// <param name="panel">Null where the antennas of a slot are taken as independent.</param>
    /// <param name="split">Whether the covariance of interference is given.</param>
    public FrontEndPlan(
        DropSource drops, ISlotStatistics? slot, FrameGrid grid, bool pilots, FrontEndSettings settings, PanelStatistics? panel,
        SplitSetup split)
    {
        var knowsInterferers = split.Residuals is null && settings.Interferers > 0;
        (Split, Directions) = (split, knowsInterferers ? settings.Interferers : split.Directions);
        (Settings, Nominal, _drops) = (settings, settings.WithFrontEndNoise(drops.NominalLevels), drops);

        // A shared pilot leaves an error as strong as the channel, so its correlation counts. In a network it always does.
        var needsCovariance = drops.Fading.Network is not null || drops.Pilots < drops.Streams.Count;
        _byCovariance = pilots && needsCovariance && drops.Fading.HasCorrelation && settings.Interferers == 0
            ? new(drops.Fading.Network?.FramesKept ?? 1, _ => [])
            : null;
        _followsDrop = (pilots || slot is not null) && _byCovariance is null;
        var reach = pilots ? CombFilters.Reach(grid, drops.Streams.Count) : grid.AreaOf(0).Subcarriers;
        var correlation = SlotCorrelation.Within(slot, grid, reach);
        Drift = new(correlation, grid);
        var interference = knowsInterferers ? settings.InterferenceAt(Nominal) : 0;
        _modes = panel is null ? null : new(panel, Drift, grid, drops.Streams, Nominal, pilots, interference);
        var filters =
            pilots && correlation is not null ? new CombFilters(correlation, Drift, grid, drops.Streams, Nominal) : null;
        Estimator = filters is not null ? new SlotEstimator(filters, Drift)
            : pilots ? new FlatEstimator(Nominal, drops.Streams, drops.Pilots)
            : null;
        _sharesBeyond = split.Residuals is { } windows ? filters?.SharesBeyond(windows, correlation!) : null;
        var ofInterferers = knowsInterferers ? FrameDrift.Of(slot, grid).NoiseAt(settings.InterferersAt(Nominal)) : 0;
        _nominalNoise = NoiseAt(Nominal);
        NoiseVariance = _nominalNoise + (float)Math.Min(Nominal.FrontEndNoise + ofInterferers, SignalScale.LargestNoiseVariance);
    }

    public FrontEndSettings Settings { get; }

    public SplitSetup Split { get; }

    /// <summary>The columns of G.</summary>
    public int Directions { get; }

    /// <summary>The drop's nominal levels, with the noise that the front end adds.</summary>
    public PowerLevels Nominal { get; }

    public FrameDrift Drift { get; }

    /// <summary>Null where clusters know their channel.</summary>
    public IChannelEstimator? Estimator { get; }

    /// <summary>The one N0 that all detectors are given. It is the mean of all white noise, so H keeps its scale.</summary>
    public float NoiseVariance { get; }

    /// <summary>The front end of the cluster that has this reception. It is for one thread at a time.</summary>
    public IClusterFrontEnd CreateFrontEnd(Reception reception, ClusterView cluster) =>
        _modes is not null ? new PanelFrontEnd(this, reception, _modes.Of(cluster))
        : _byCovariance is not null ? new CovarianceFrontEnd(this, reception, cluster.Antennas)
        : new ClusterFrontEnd(this, reception, cluster.Antennas);

    /// <summary>Null where the covariance is given. The powers are any sender's at each antenna or mode.</summary>
    public InterferenceEstimator? CreateInterferenceEstimator(float[] powers) =>
        Split.Residuals is null ? null : new(Split, Nominal.BelievedNoise + (float)Nominal.FrontEndNoise, powers);

    /// <summary>Whitens a group's H and y, where the reception holds D and G of all noise.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Whiten(Whitener whitener, Reception reception, Span<ComplexLanes> channel, Span<ComplexLanes> samples)
    {
        var g = Split.IsJoint ? [] : reception.Interferers;
        var diagonal = reception.WhiteNoise;
        foreach (ref var variance in diagonal)
        {
            variance = Lanes.Max(variance, Lanes.Of(Nominal.BelievedNoise));
        }

        if (Settings is { Whitens: false, IsIdeal: false })
        {
            // All of it is taken for white noise of the same mean power.
            var trace = LaneMatrix.Energy(g);
            foreach (var variance in diagonal)
            {
                trace += variance;
            }

            diagonal.Fill(trace / diagonal.Length);
            g = [];
        }

        whitener.Factor(g, diagonal, Lanes.Of(NoiseVariance));
        whitener.Apply(g, channel, isByAntenna: true);
        whitener.Apply(g, samples, isByAntenna: false);
        whitener.Apply(g, Split.IsJoint ? reception.Interferers : [], isByAntenna: true);
    }

    /// <summary>A cluster's estimator in a drop. Outside a network, all drops are alike.</summary>
    public CovarianceEstimator EstimatorAt(Drop drop, ClusterView cluster) =>
        _byCovariance![_drops.Fading.Network is null ? 0 : drop.Frame].GetOrAdd(cluster.FirstAntenna, _ =>
        {
            var levels = Settings.WithFrontEndNoise(drop.LevelsAt(cluster, block: 0));
            return new(
                drop.Streams,
                [.. levels.Powers.Select((power, stream) => _drops.Fading.CorrelationAt(cluster, drop.Frame, stream) * power)],
                (levels.BelievedNoise + levels.FrontEndNoise) / drop.Pilots);
        });

    /// <summary>The group with each lane's levels, if the noise depends on them.</summary>
    public BlockGroup WithLevels(in BlockGroup group) =>
        group with { Levels = _followsDrop ? group.Drop.LevelsAt(group.Cluster, group.Blocks, Settings.WithFrontEndNoise) : null };

    /// <summary>Each lane's <see cref="CombFilters.SharesBeyond"/>. It is 0 where pilots meet only the block's own G.</summary>
    public RealLanes ShareBeyondWindow(in BlockGroup group)
    {
        Span<float> shares = stackalloc float[Lanes.Count];
        for (var lane = 0; _sharesBeyond is not null && lane < shares.Length; lane++)
        {
            shares[lane] = _sharesBeyond[group.Blocks[lane]];
        }

        return new(shares);
    }

    /// <summary>Each lane's thermal noise, plus the variation of H and the errors of its estimates.</summary>
    public RealLanes NoiseIn(in BlockGroup group) => group.Levels is null ? Lanes.Of(_nominalNoise) : group.PerLane(NoiseAt);

    private float NoiseAt(PowerLevels levels) => Estimator?.NoiseAt(levels) ?? Drift.NoiseAt(levels);
}
