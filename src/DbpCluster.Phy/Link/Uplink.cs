using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Channels;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Link;

/// <summary>Where a batch of vectors lies: in which frame, and at which antennas.</summary>
internal readonly record struct BatchPlace(long Frame, int FirstVector, int FirstAntenna);

/// <summary>The way from the users' symbols to what a cluster's detector is given, at one SNR: steps in a row.</summary>
internal sealed class Uplink
{
    private readonly long _seed;
    private readonly FrameGrid _grid;
    private readonly ILinkStep[] _steps;

    /// <param name="model">Where H comes from.</param>
    /// <param name="powers">Each user's mean power.</param>
    /// <param name="grid">The frame.</param>
    /// <param name="snrDb">K/N0.</param>
    /// <param name="pilots">Whether clusters estimate H, rather than know it.</param>
    /// <param name="seed">The scenario's seed.</param>
    public Uplink(ChannelModel model, IReadOnlyList<double> powers, FrameGrid grid, double snrDb, bool pilots, long seed)
    {
        (_grid, _seed) = (grid, seed);
        _steps = model.Steps(LinkLevels.At(model.Rms, powers, snrDb), grid, pilots);
    }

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
        foreach (var element in _grid.Elements.AsSpan(firstVector, layout.Vectors))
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

    /// <summary>Fills a cluster's observation of the symbols x.</summary>
    [MethodImpl(Kernel)]
    public void Observe(BatchPlace place, LaneArray symbols, Observation cluster)
    {
        var layout = cluster.Layout;
        cluster.Noise.All.Fill(Of(NoiseVariance));
        for (var group = 0; group < layout.Groups; group++)
        {
            var blocks = LinkBatch.Positions(layout.BlocksOf(group), _grid.BlockOf(place.FirstVector));
            var draw = new ChannelDraw(_seed, place.Frame, blocks, place.FirstAntenna, cluster.Users);
            foreach (var step in _steps)
            {
                step.Apply(new LinkBatch(draw, group, place.FirstVector, symbols), cluster);
            }
        }
    }
}
