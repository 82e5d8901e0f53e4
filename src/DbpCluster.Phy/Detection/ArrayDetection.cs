using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Detection;

/// <summary>Takes a caller's double-precision arrays through a detector, a register's worth of vectors at a time.</summary>
internal sealed class ArrayDetection
{
    private readonly Partition _partition;
    private readonly int _users;
    private readonly Prior _prior;
    private readonly Demapper _demapper;
    private readonly InProcessExchange _detector;
    private readonly float[] _channels;
    private readonly float[] _samples;
    private readonly float[] _noise = new float[Lanes.Count];
    private readonly RealLanes[] _llrs;
    private readonly RealLanes[] _spreads;
    private readonly ComplexLanes[] _symbols;

    public ArrayDetection(DetectorChoice choice, Constellation constellation, Partition partition, int users)
    {
        (_partition, _users, _prior, _demapper) = (partition, users, Prior.For(constellation), new Demapper(constellation));
        _detector = new InProcessExchange(choice.Create(users, _prior), new LaneLayout(Lanes.Count, 1), partition.Sizes);
        _channels = new float[Lanes.Count * 2 * partition.Antennas * users];
        _samples = new float[Lanes.Count * 2 * partition.Antennas];
        (_llrs, _spreads, _symbols) = (new RealLanes[constellation.BitsPerSymbol], new RealLanes[users], new ComplexLanes[users]);
    }

    public bool Suits(Partition partition, int users) => users == _users && partition.Equals(_partition);

    /// <summary>Detects. <paramref name="h"/> and <paramref name="noise"/> each hold one item, or one a vector.</summary>
    public DetectionResult Run(ReadOnlySpan<Complex> h, ReadOnlySpan<Complex> y, ReadOnlySpan<double> noise)
    {
        int antennas = _partition.Antennas, entries = antennas * _users, vectors = y.Length / antennas;
        var result = new DetectionResult(vectors, _users, _llrs.Length);
        for (var first = 0; first < vectors; first += Lanes.Count)
        {
            var count = Math.Min(Lanes.Count, vectors - first);
            for (int lane = 0, vector = first; lane < Lanes.Count; lane++, vector = Math.Min(vector + 1, vectors - 1))
            {
                var channel = h.Length == entries ? h : h.Slice(vector * entries, entries);
                var scale = SignalScale.For(Rms(channel), noise[noise.Length == 1 ? 0 : vector], _users);
                Narrow(channel, scale.Gain, _channels.AsSpan(lane * 2 * entries));
                Narrow(y.Slice(vector * antennas, antennas), scale.Gain, _samples.AsSpan(lane * 2 * antennas));
                _noise[lane] = scale.NoiseVariance;
            }

            var start = 0;
            foreach (var cluster in _detector.Clusters)
            {
                cluster.Channel.Write(_channels.AsSpan(2 * start * _users), 2 * entries);
                cluster.Received.Write(_samples.AsSpan(2 * start), 2 * antennas);
                cluster.Noise.Write(_noise, 1);
                start += cluster.Antennas;
            }

            Report(_detector.Run(), result, first, count);
        }

        return result;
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

    private void Report(Beliefs beliefs, DetectionResult result, int first, int count)
    {
        var precisions = beliefs.Precision.Reals(0);
        var means = beliefs.WeightedMean.Complexes(0);
        _prior.Moments(precisions, means, _symbols, _spreads);
        for (var user = 0; user < _users; user++)
        {
            _demapper.Demap(precisions[user], means[user], _llrs);
            for (int lane = 0, vector = first; lane < count; lane++, vector++)
            {
                double precision = precisions[user][lane];
                result.Variance[vector, user] = precision > 0 ? 1 / precision : float.MaxValue;
                if (precision > 0)
                {
                    result.Mean[vector, user] = new Complex(means[user].Re[lane], means[user].Im[lane]) / precision;
                    result.Symbols[vector, user] = new Complex(_symbols[user].Re[lane], _symbols[user].Im[lane]);
                    for (var bit = 0; bit < _llrs.Length; bit++)
                    {
                        result.Llr[vector, user, bit] = _llrs[bit][lane];
                        result.Bits[vector, user, bit] = (byte)(_llrs[bit][lane] < 0 ? 1 : 0);
                    }
                }
            }
        }
    }
}
