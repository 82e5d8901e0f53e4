using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Library;

/// <summary>Takes a caller's double-precision arrays through a detector, a batch of vectors at a time.</summary>
internal sealed class ArrayDetection
{
    /// <summary>The lanes of the widest processor.</summary>
    public const int MostLanes = 16;

    private const int LongestCoherence = 16;
    private const int MostEdgesInALane = 1 << 15;

    private readonly Partition _partition;
    private readonly int _users;
    private readonly LaneLayout _layout;
    private readonly Constellation _constellation;
    private readonly Denoiser _denoiser;
    private readonly Demapper _demapper;
    private readonly InProcessExchange _detector;
    private readonly bool _endsWithNoise;
    private readonly float[] _channels;
    private readonly float[] _samples;
    private readonly float[] _noise;
    private readonly RealLanes[] _llrs;
    private readonly RealLanes[] _spreads;
    private readonly ComplexLanes[] _symbols;

    /// <param name="exchange">The detector, made for a constellation.</param>
    /// <param name="partition">The clusters.</param>
    /// <param name="shape">How they are linked.</param>
    /// <param name="layout">A batch: whole blocks, of a coherence from <see cref="CoherenceFor"/>.</param>
    /// <param name="carrier">What the links do to a message.</param>
    public ArrayDetection(Exchange exchange, Partition partition, Shape shape, LaneLayout layout, Carrier? carrier = null)
    {
        var (users, prior, constellation) = (exchange.Setup.Streams, exchange.Setup.Prior, exchange.Setup.Prior.Constellation!);
        (_partition, _users, _layout, _constellation) = (partition, users, layout, constellation);
        (_denoiser, _demapper) = (prior.CreateDenoiser(), new Demapper(constellation));
        _detector = new InProcessExchange(exchange, layout, shape.On(partition.Views(users)), carrier);

        // Blocks that are scaled to one N0 differ in size, and a format would round the small ones away.
        _endsWithNoise = exchange.TakesOneNoise && carrier is not null;
        (_channels, _noise) = (new float[layout.Blocks * 2 * partition.Antennas * users], new float[layout.Blocks]);
        _samples = new float[_layout.Vectors * 2 * partition.Antennas];
        (_llrs, _spreads, _symbols) = (new RealLanes[constellation.BitsPerSymbol], new RealLanes[users], new ComplexLanes[users]);
    }

    /// <summary>The vectors that a lane takes with one H and N0, so that the work on those alone is done once.</summary>
    /// <param name="entries">N times K.</param>
    /// <param name="vectors">Those of a call.</param>
    /// <param name="isSteady">Whether one H and one N0 hold for all of them.</param>
    public static int CoherenceFor(int entries, int vectors, bool isSteady) =>
        isSteady && vectors >= MostLanes * LongestCoherence ? Math.Clamp(MostEdgesInALane / entries, 1, LongestCoherence) : 1;

    /// <summary>The values of an array of <typeparamref name="T"/> of any rank, with the last index running fastest.</summary>
    public static ReadOnlySpan<T> Flat<T>(Array array) => array.GetType().GetElementType() == typeof(T)
        ? MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, T>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length)
        : throw new ArrayTypeMismatchException();

    public bool Suits(Partition partition, int users, int coherence) =>
        users == _users && coherence == _layout.Coherence && partition.Equals(_partition);

    /// <summary>Detects into the first rows of the result. H and the noise each hold one item, or one a vector.</summary>
    /// <remarks>A plug-in's random numbers depend on <c>offset</c>, the count of vectors before these.</remarks>
    public void Run(
        ReadOnlySpan<Complex> h, ReadOnlySpan<Complex> y, ReadOnlySpan<double> noise, DetectionResult result, int offset = 0)
    {
        int antennas = _partition.Antennas, entries = antennas * _users, vectors = y.Length / antennas;
        SignalScale scale = default;
        for (int first = 0, end; first < vectors; first = end)
        {
            end = Math.Min(first + _layout.Vectors, vectors);
            if (_endsWithNoise && noise.Length > 1 && noise[first..end].IndexOfAnyExcept(noise[first]) is > 0 and var equal)
            {
                end = first + equal;
            }

            for (var place = 0; place < _layout.Vectors; place++)
            {
                // A short batch is filled up with copies of its last vector.
                var vector = Math.Min(first + place, end - 1);
                if (Math.DivRem(place, _layout.Coherence) is (var block, 0))
                {
                    var channel = h.Length == entries ? h : h.Slice(vector * entries, entries);
                    scale = SignalScale.For(Rms(channel), noise[noise.Length == 1 ? 0 : vector], _users);
                    Narrow(channel, scale.Gain, _channels.AsSpan(block * 2 * entries));
                    _noise[block] = scale.NoiseVariance;
                }

                Narrow(y.Slice(vector * antennas, antennas), scale.Gain, _samples.AsSpan(place * 2 * antennas));
            }

            var start = 0;
            foreach (var cluster in _detector.Clusters)
            {
                cluster.Channel.Write(_channels.AsSpan(2 * start * _users), 2 * entries);
                cluster.Received.Write(_samples.AsSpan(2 * start), 2 * antennas);
                cluster.Noise.Write(_noise, 1);
                start += cluster.Antennas;
            }

            _detector.MoveTo(offset + first);
            var beliefs = _detector.Run();
            for (var tile = 0; tile < _layout.Tiles; tile++)
            {
                Report(beliefs, tile, result, first, end);
            }

            if (beliefs.Llrs is { } llrs)
            {
                ReportLlrs(llrs, result, first, end - first);
            }
        }
    }

    // Scaled by the largest entry first, so that no square overflows or vanishes.
    [MethodImpl(Lanes.Kernel)]
    private static double Rms(ReadOnlySpan<Complex> values)
    {
        double largest = 1e-305, sum = 0;
        foreach (var value in values)
        {
            largest = double.MaxNative(largest, double.MaxNative(Math.Abs(value.Real), Math.Abs(value.Imaginary)));
        }

        var scale = 1 / largest;
        foreach (var value in values)
        {
            double re = value.Real * scale, im = value.Imaginary * scale;
            sum += (re * re) + (im * im);
        }

        return largest * Math.Min(Math.Sqrt(sum / values.Length), double.MaxValue / largest / 2);
    }

    [MethodImpl(Lanes.Kernel)]
    private static void Narrow(ReadOnlySpan<Complex> values, double gain, Span<float> destination)
    {
        const double Bound = SignalScale.LargestSample;
        for (var i = 0; i < values.Length; i++)
        {
            destination[2 * i] = (float)double.ClampNative(values[i].Real * gain, -Bound, Bound);
            destination[(2 * i) + 1] = (float)double.ClampNative(values[i].Imaginary * gain, -Bound, Bound);
        }
    }

    /// <summary>Gives a detector's own LLRs, and the soft symbols that follow if the bits are independent.</summary>
    private void ReportLlrs(float[] llrs, DetectionResult result, int first, int vectors)
    {
        var (bits, points) = (_constellation.BitsPerSymbol, _constellation.Points);
        Span<double> chances = stackalloc double[points.Length];
        for (var symbol = 0; symbol < vectors * _users; symbol++)
        {
            var (vector, user) = (first + (symbol / _users), symbol % _users);
            chances.Fill(1);
            for (var bit = 0; bit < bits; bit++)
            {
                var llr = llrs[(symbol * bits) + bit];
                (result.Llr[vector, user, bit], result.Bits[vector, user, bit]) = (llr, (byte)(llr < 0 ? 1 : 0));
                var one = 1 / (1 + Math.Exp(llr));
                for (var label = 0; label < points.Length; label++)
                {
                    chances[label] *= ((label >> (bits - 1 - bit)) & 1) == 1 ? one : 1 - one;
                }
            }

            for (var label = 0; label < points.Length; label++)
            {
                result.Symbols[vector, user] += chances[label] * points[label];
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Report(Beliefs beliefs, int tile, DetectionResult result, int first, int end)
    {
        var precisions = beliefs.Precision.Reals(tile);
        var means = beliefs.WeightedMean.Complexes(tile);
        var places = _layout.VectorsOf(tile);
        _denoiser.PosteriorMoments(new(precisions, means), new(_spreads, _symbols));
        for (var user = 0; user < _users; user++)
        {
            _demapper.Demap(new(precisions.Slice(user, 1), means.Slice(user, 1)), _llrs);
            for (var lane = 0; lane < places.Length; lane++)
            {
                var vector = first + places[lane];
                if (places[lane] == LaneLayout.Empty || vector >= end)
                {
                    continue;
                }

                double precision = precisions[user][lane];
                var isInformed = precision > 0;
                result.Variance[vector, user] = isInformed ? 1 / precision : float.MaxValue;
                result.Mean[vector, user] = isInformed ? new Complex(means[user].Re[lane], means[user].Im[lane]) / precision : 0;
                result.Symbols[vector, user] = isInformed ? new Complex(_symbols[user].Re[lane], _symbols[user].Im[lane]) : 0;
                for (var bit = 0; bit < _llrs.Length; bit++)
                {
                    var llr = isInformed ? _llrs[bit][lane] : 0;
                    (result.Llr[vector, user, bit], result.Bits[vector, user, bit]) = (llr, (byte)(llr < 0 ? 1 : 0));
                }
            }
        }
    }
}
