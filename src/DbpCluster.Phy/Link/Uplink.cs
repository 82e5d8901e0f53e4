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

/// <summary>The air between users and antennas at one SNR, y = Hx + n, and what a cluster learns of H.</summary>
internal sealed class Uplink
{
    private readonly ChannelModel _model;
    private readonly long _seed;
    private readonly int _coherence;
    private readonly float[] _amplitudes;
    private readonly float[]? _estimatorGains;
    private readonly float _noiseAmplitude;

    /// <param name="model">Where H comes from.</param>
    /// <param name="powers">Each user's mean power.</param>
    /// <param name="coherence">Vectors for which H stays fixed.</param>
    /// <param name="snrDb">K/N0.</param>
    /// <param name="pilots">Whether clusters estimate H, rather than know it.</param>
    /// <param name="seed">The scenario's seed.</param>
    public Uplink(ChannelModel model, IReadOnlyList<double> powers, int coherence, double snrDb, bool pilots, long seed)
    {
        (_model, _coherence, _seed) = (model, coherence, seed);
        var noise = powers.Count / Math.Pow(10, snrDb / 10);
        var scale = SignalScale.For(model.Rms, noise, powers.Count);
        double[] received = [.. powers.Select(power => power * Math.Pow(model.Rms * scale.Gain, 2))];
        noise = Math.Pow(Math.Sqrt(noise) * scale.Gain, 2);
        (_amplitudes, _noiseAmplitude) = ([.. received.Select(power => (float)Math.Sqrt(power))], (float)Math.Sqrt(noise));
        NoiseVariance = scale.NoiseVariance;
        if (pilots)
        {
            // K orthogonal pilots leave the least-squares estimate an error of N0/K. L-MMSE shrinks it towards zero.
            var error = noise / powers.Count;
            _estimatorGains = [.. received.Select(power => (float)(power / (power + error)))];
            NoiseVariance += (float)received.Sum(power => power * error / (power + error));
        }
    }

    /// <summary>The N0 to detect with, at the scale of the observations. With pilots it includes the estimation error.</summary>
    public float NoiseVariance { get; }

    /// <summary>Each user's power, spaced evenly in dB over the spread, at a mean of 1.</summary>
    public static double[] Powers(int users, double spreadDb)
    {
        double[] powers = [.. Enumerable.Range(0, users).Select(k => Math.Pow(10, -spreadDb * k / Math.Max(users - 1, 1) / 10))];
        var mean = powers.Average();
        return [.. powers.Select(power => power / mean)];
    }

    /// <summary>Writes a sent frame's symbols, from <paramref name="firstVector"/> on, into lanes.</summary>
    [MethodImpl(Kernel)]
    public static void Map(FrameFormat format, SentFrame sent, int firstVector, LaneLayout layout, LaneArray symbols)
    {
        var points = format.Constellation.Points;
        for (var tile = 0; tile < layout.Tiles; tile++)
        {
            var values = System.Runtime.InteropServices.MemoryMarshal.Cast<RealLanes, float>(symbols.Reals(tile));
            var vectors = layout.VectorsOf(tile);
            for (var lane = 0; lane < vectors.Length; lane++)
            {
                var labels = sent.Labels.AsSpan((firstVector + Math.Max(vectors[lane], 0)) * format.Users, format.Users);
                for (var k = 0; k < labels.Length; k++)
                {
                    values[(2 * k * Count) + lane] = (float)points[labels[k]].Real;
                    values[(((2 * k) + 1) * Count) + lane] = (float)points[labels[k]].Imaginary;
                }
            }
        }
    }

    /// <summary>Fills a cluster's observation of the symbols x.</summary>
    [MethodImpl(Kernel)]
    public void Observe(BatchPlace place, LaneArray symbols, Observation cluster)
    {
        var layout = cluster.Layout;
        var noise = CounterRandom.For(_seed, place.Frame, Purpose.Noise);
        cluster.Noise.All.Fill(Of(NoiseVariance));
        for (var group = 0; group < layout.Groups; group++)
        {
            var blocks = Positions(layout.BlocksOf(group), place.FirstVector / _coherence);
            var draw = new ChannelDraw(_seed, place.Frame, blocks, place.FirstAntenna, cluster.Users);
            var channel = cluster.Channel.Complexes(group);
            _model.Draw(draw, channel);
            ScaleColumns(channel, _amplitudes);
            for (var tile = group * layout.Depth; tile < (group + 1) * layout.Depth; tile++)
            {
                Span<ComplexLanes> received = cluster.Received.Complexes(tile), sent = symbols.Complexes(tile);
                noise.Normals(place.FirstAntenna, Positions(layout.VectorsOf(tile), place.FirstVector), received);
                for (var n = 0; n < received.Length; n++)
                {
                    received[n] = LaneMatrix.Dot(sent, channel[(n * sent.Length)..]).Plus(received[n], Of(_noiseAmplitude));
                }
            }

            if (_estimatorGains is not null)
            {
                AddPilotNoise(draw, channel);
                ScaleColumns(channel, _estimatorGains);
            }
        }
    }

    private static Vector<uint> Positions(ReadOnlySpan<int> items, int first) =>
        Vector.AsVectorUInt32(Vector.Max(new Vector<int>(items), Vector<int>.Zero) + new Vector<int>(first));

    [MethodImpl(Kernel)]
    private static void ScaleColumns(Span<ComplexLanes> channel, float[] factors)
    {
        for (var start = 0; start < channel.Length; start += factors.Length)
        {
            for (var k = 0; k < factors.Length; k++)
            {
                channel[start + k] *= Of(factors[k]);
            }
        }
    }

    // Despreading orthogonal pilots is a unitary map, so their noise is drawn where it lands: on H's entries.
    [MethodImpl(Kernel)]
    private void AddPilotNoise(ChannelDraw draw, Span<ComplexLanes> channel)
    {
        Span<ComplexLanes> errors = stackalloc ComplexLanes[draw.Users];
        var amplitude = Of(_noiseAmplitude / MathF.Sqrt(draw.Users));
        var random = draw.Random(Purpose.PilotNoise);
        for (var start = 0; start < channel.Length; start += errors.Length)
        {
            random.Normals((draw.FirstAntenna * draw.Users) + start, draw.Blocks, errors);
            for (var k = 0; k < errors.Length; k++)
            {
                channel[start + k] = channel[start + k].Plus(errors[k], amplitude);
            }
        }
    }
}
