using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Channels.Selective;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Link.Impairments;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link;

/// <summary>Where a batch of vectors lies: in which frame, and at which antennas.</summary>
internal readonly record struct BatchPlace(long Frame, int FirstVector, int FirstAntenna);

/// <summary>The way from the users' symbols to what a cluster's detector is given, at one SNR: steps in a row.</summary>
internal sealed class Uplink
{
    private readonly long _seed;
    private readonly ILinkStep[] _steps;
    private readonly FrontEnd? _frontEnd;
    private readonly FrontEndSettings? _frontEndSettings;

    // The channel, if what a cluster knows depends on powers that are the channel's own.
    private readonly ChannelModel? _withOwnPowers;

    /// <param name="model">Where H comes from.</param>
    /// <param name="powers">Each user's mean power.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="snrDb">K/N0.</param>
    /// <param name="pilots">Whether clusters estimate H, rather than know it.</param>
    /// <param name="seed">The scenario's seed.</param>
    /// <param name="frontEnd">Interference and converters. Null is none and ideal ones.</param>
    public Uplink(
        ChannelModel model, IReadOnlyList<double> powers, FrameGrid grid, double snrDb, bool pilots, long seed,
        FrontEndSettings? frontEnd = null)
    {
        (Grid, HasPilots, _seed, _frontEndSettings) = (grid, pilots, seed, frontEnd);
        Levels = BehindFrontEnd(LinkLevels.At(model.Rms, powers, snrDb));
        _withOwnPowers = model.HasOwnPowers && (pilots || model is SelectiveChannel) ? model : null;
        _steps = model.Steps(Levels, grid, pilots);
        if (frontEnd is { IsIdeal: false })
        {
            _steps = [.. _steps, _frontEnd = new(frontEnd, _steps, pilots, model, Levels, grid, seed)];
        }
        else if (_withOwnPowers is not null)
        {
            _steps = [.. _steps, new NoiseLevelling(_steps)];
        }
    }

    public FrameGrid Grid { get; }

    public LinkLevels Levels { get; }

    public bool HasPilots { get; }

    public IPropagation Air => (IPropagation)_steps[0];

    /// <summary>The N0 to detect with, at the scale of the observations. With pilots it includes the estimation error.</summary>
    public float NoiseVariance => _steps.Aggregate(0f, (sum, step) => sum + step.NoiseVariance);

    /// <summary>Each user's power, spaced evenly in dB over the spread, at a mean of 1.</summary>
    public static double[] Powers(int users, double spreadDb)
    {
        double[] powers = [.. Enumerable.Range(0, users).Select(k => Math.Pow(10, -spreadDb * k / Math.Max(users - 1, 1) / 10))];
        var mean = powers.Average();
        return [.. powers.Select(power => power / mean)];
    }

    /// <summary>Writes a sent frame's symbols, from <paramref name="firstVector"/> on, into lanes.</summary>
    [MethodImpl(Kernel)]
    public void Map(FrameFormat format, SentFrame sent, int firstVector, LaneLayout layout, LaneArray symbols)
    {
        var points = format.Constellation.SinglePoints;
        var rented = ArrayPool<Vector2>.Shared.Rent(layout.Vectors * format.Users);
        var values = rented.AsSpan(0, layout.Vectors * format.Users);
        var at = 0;
        foreach (var element in Grid.Elements.AsSpan(firstVector, layout.Vectors))
        {
            foreach (var label in sent.Labels.AsSpan(element * format.Users, format.Users))
            {
                values[at++] = points[label];
            }
        }

        symbols.Write(MemoryMarshal.Cast<Vector2, float>(values), 2 * format.Users);
        ArrayPool<Vector2>.Shared.Return(rented);
    }

    /// <summary>
    /// The memory that each thread needs for a cluster of so many antennas, made anew so that it can be measured.
    /// </summary>
    public object CreateScratch(int antennas) => Array.ConvertAll(_steps, step => step.CreateScratch(antennas));

    /// <summary>Gives a cluster the memory that the steps work in.</summary>
    public void Equip(Observation cluster) => _frontEnd?.Equip(cluster);

    /// <summary>Fills a cluster's observation of the symbols x. With none, the cluster only learns its H.</summary>
    [MethodImpl(Kernel)]
    public void Observe(BatchPlace place, LaneArray? symbols, Observation cluster)
    {
        Equip(cluster);
        cluster.Place = place;
        cluster.Noise.All.Fill(Of(NoiseVariance));
        for (var group = 0; group < cluster.Layout.Groups; group++)
        {
            var batch = BatchAt(place, cluster.Layout, group) with { Symbols = symbols };
            foreach (var step in _steps)
            {
                step.Apply(batch, cluster);
            }
        }
    }

    /// <summary>Names the random values of one group of a batch.</summary>
    public LinkBatch BatchAt(BatchPlace place, LaneLayout layout, int group)
    {
        var blocks = LinkBatch.Positions(layout.BlocksOf(group), Grid.BlockOf(place.FirstVector));
        var draw = new ChannelDraw(_seed, place.Frame, blocks, place.FirstAntenna, Levels.Powers.Length);
        return new(draw, group, place.FirstVector, Symbols: null)
        {
            Levels = _withOwnPowers is { } model ? LevelsOfLanes(model, draw) : null,
        };
    }

    private LinkLevels[] LevelsOfLanes(ChannelModel model, ChannelDraw draw)
    {
        var lanes = new LinkLevels[Count];
        for (var lane = 0; lane < Count; lane++)
        {
            // All blocks of a slot are of one draw.
            lanes[lane] = lane > 0 && model is SelectiveChannel
                ? lanes[0]
                : BehindFrontEnd(Levels.Times(model.PowersOf(_seed, draw.Frame, (int)draw.Blocks[lane], draw.Users)));
        }

        return lanes;
    }

    private LinkLevels BehindFrontEnd(LinkLevels levels) =>
        levels with { FrontEndNoise = _frontEndSettings?.WhiteNoiseAt(levels) ?? 0 };
}
