using System.Runtime.CompilerServices;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link.Impairments;

/// <summary>The uplink's last step: interference, the converters, their effect on the pilots, and whitening.</summary>
/// <remarks>
/// Every cluster ends with white noise of the same variance, so any detector works unchanged. That N0 is the mean of all white
/// noise, which leaves H near its own scale.
/// </remarks>
internal sealed class FrontEnd : ILinkStep
{
    private readonly FrontEndSettings _settings;
    private readonly LinkLevels _levels;
    private readonly IChannelEstimator? _estimator;
    private readonly Interference? _interference;
    private readonly UniformQuantizer? _quantizer;
    private readonly ILinkStep[] _before;
    private readonly Lazy<(float Counted, float AtAntenna)> _noise;

    /// <param name="settings">What it does.</param>
    /// <param name="before">The steps that have made H and y.</param>
    /// <param name="pilots">Whether one of those estimates H.</param>
    /// <param name="model">The users' channel.</param>
    /// <param name="levels">Their powers.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="seed">The scenario's seed.</param>
    public FrontEnd(
        FrontEndSettings settings, ILinkStep[] before, bool pilots, ChannelModel model, LinkLevels levels, FrameGrid grid,
        long seed)
    {
        (_settings, _levels, _before) = (settings, levels, before);
        _estimator = pilots ? before.OfType<IChannelEstimator>().Single() : null;
        _interference = settings.Interferers > 0 ? new(model, levels, grid, settings, seed) : null;
        _quantizer = settings.AdcBits is { } bits ? UniformQuantizer.Of(bits) : null;
        _noise = new(() => (CountedAt(levels), AtAntenna(levels)));
    }

    public float NoiseVariance =>
        (float)Math.Min(_levels.FrontEndNoise + (_interference?.NoiseVariance ?? 0), SignalScale.LargestNoiseVariance);

    private IPropagation Air => (IPropagation)_before[0];

    public object? CreateScratch(int antennas) => _interference?.CreateScratch(antennas);

    /// <summary>Gives a cluster the memory that this step works in.</summary>
    public void Equip(Observation cluster)
    {
        cluster.Disturbance ??= new(cluster, _settings.Interferers)
        {
            Pilots = _estimator is null
                ? null
                : new(_estimator, _levels, cluster.Antennas, _settings.Interferers, _settings.Whitens),
        };
        if (_estimator is not null && _quantizer is not null)
        {
            cluster.KeepTrueChannel();
        }
    }

    [MethodImpl(Kernel)]
    public void Apply(in LinkBatch batch, Observation cluster)
    {
        var (disturbance, depth) = (cluster.Disturbance!, cluster.Layout.Depth);
        var g = disturbance.Interferers.Channel.Complexes(batch.Group);
        var samples = cluster.Received.Complexes(batch.Group * depth, depth);
        var diagonal = disturbance.Diagonal;
        var (counted, atAntenna) = NoiseOf(batch);
        _interference?.Apply(batch, cluster);
        diagonal.Fill(Of(_interference?.NoiseVariance ?? 0));
        if (_quantizer is not null)
        {
            Convert(_quantizer, cluster.TrueChannel.Complexes(batch.Group), g, samples, diagonal, atAntenna);
        }

        disturbance.Pilots?.Apply(batch, cluster, g, diagonal);
        foreach (ref var variance in diagonal)
        {
            variance = Max(variance + counted, Of(_levels.BelievedNoise));
        }

        if (!_settings.Whitens)
        {
            diagonal.Fill(MeanPower(g, diagonal));
            g = [];
        }

        disturbance.Whitener.Factor(g, diagonal, cluster.Noise.Reals(batch.Group)[0]);
        disturbance.Whitener.Apply(g, cluster.Channel.Complexes(batch.Group), isByAntenna: true);
        disturbance.Whitener.Apply(g, samples, isByAntenna: false);
    }

    [MethodImpl(Kernel)]
    private static RealLanes MeanPower(ReadOnlySpan<ComplexLanes> g, ReadOnlySpan<RealLanes> diagonal)
    {
        var trace = LaneMatrix.Energy(g);
        foreach (var variance in diagonal)
        {
            trace += variance;
        }

        return trace / diagonal.Length;
    }

    /// <summary>The N0 that the earlier steps have counted, and the part of it that reaches the converters.</summary>
    private (RealLanes Counted, RealLanes AtAntenna) NoiseOf(in LinkBatch batch) => batch.Levels is null
        ? (Of(_noise.Value.Counted), Of(_noise.Value.AtAntenna))
        : (batch.PerLane(CountedAt), batch.PerLane(AtAntenna));

    private float CountedAt(LinkLevels levels) => _before.Sum(step => step.NoiseAt(levels));

    private float AtAntenna(LinkLevels levels) => Air.ThermalNoise + (Air.Variation * (float)levels.Powers.Sum());

    /// <summary>
    /// Quantizes each antenna's samples with the step for its power in the block, and adds the distortion to D.
    /// </summary>
    [MethodImpl(Kernel)]
    private void Convert(
        UniformQuantizer quantizer, ReadOnlySpan<ComplexLanes> channel, ReadOnlySpan<ComplexLanes> g, Span<ComplexLanes> samples,
        Span<RealLanes> diagonal, RealLanes noise)
    {
        var (users, interferers) = (_levels.Powers.Length, _settings.Interferers);
        for (var n = 0; n < diagonal.Length; n++)
        {
            var power =
                LaneMatrix.Energy(channel.Slice(n * users, users)) + LaneMatrix.Energy(g.Slice(n * interferers, interferers))
                + diagonal[n] + noise;
            quantizer.Convert(samples[n..], diagonal.Length, power);
            diagonal[n] += power * (float)quantizer.Distortion;
        }
    }
}
