using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Phy.Tests;

/// <summary>y = Hx + n in double precision, made without the product's channels or random numbers.</summary>
internal sealed record Transmission(int Antennas, int Users, double SnrDb, Modulation Modulation = Modulation.Qam16)
{
    public int Vectors { get; init; } = 9;

    public int Coherence { get; init; } = 1;

    /// <summary>Changes each Rayleigh matrix before anything is sent through it.</summary>
    public Action<Matrix> Shape { get; init; } = _ => { };

    public double NoiseVariance => Users / Math.Pow(10, SnrDb / 10);

    public Constellation Constellation => Constellation.Of(Modulation);

    public static Matrix Gaussian(int rows, int columns, int seed)
    {
        var normal = new Normal(0, Math.Sqrt(0.5), new Random(seed));
        return CreateMatrix.Dense(rows, columns, (_, _) => new Complex(normal.Sample(), normal.Sample()));
    }

    public Matrix Channel(int vector)
    {
        var h = Gaussian(Antennas, Users, Seed(vector / Coherence, 0));
        Shape(h);
        return h;
    }

    public int[] Labels(int vector) => new Random(Seed(vector, 1)).GetItems([.. Enumerable.Range(0, Constellation.Points.Length)], Users);

    public Complex[] Received(int vector)
    {
        var sent = CreateVector.DenseOfEnumerable(Labels(vector).Select(label => Constellation.Points[label]));
        return [.. (Channel(vector) * sent) + (Gaussian(Antennas, 1, Seed(vector, 2)).Column(0) * Math.Sqrt(NoiseVariance))];
    }

    /// <summary>The arrays that the public detector takes.</summary>
    public (Complex[,,] H, Complex[,] Y) Arrays(double scale = 1)
    {
        var (h, y) = (new Complex[Vectors, Antennas, Users], new Complex[Vectors, Antennas]);
        for (var vector = 0; vector < Vectors; vector++)
        {
            var received = Received(vector);
            foreach (var (n, k, entry) in Channel(vector).EnumerateIndexed())
            {
                (h[vector, n, k], y[vector, n]) = (entry * scale, received[n] * scale);
            }
        }

        return (h, y);
    }

    public DetectionResult DetectWith(Detector detector, double scale = 1)
    {
        var (h, y) = Arrays(scale);
        var result = detector.Detect(h, y, NoiseVariance * scale * scale);
        Assert.Equal(
            (Vectors * Users, Vectors * Users, Vectors * Users, Vectors * Users * Constellation.BitsPerSymbol),
            (result.Mean.Length, result.Variance.Length, result.Symbols.Length, result.Llr.Length));
        Assert.True(result.Mean.Cast<Complex>().All(Complex.IsFinite));
        return result;
    }

    /// <summary>An exchange that holds these vectors, in the lane layout for a coherence that divides their own.</summary>
    public InProcessExchange Load(DetectorChoice choice, int[] clusters, int? layoutCoherence = null, int firstVector = 0,
        Shape shape = default)
    {
        var layout = new LaneLayout(Vectors - firstVector, layoutCoherence ?? Coherence);
        var topology = shape.On(Partition.Of(clusters.Sum(), clusters).Views(Users));
        var exchange = new InProcessExchange(choice.Create(Users, Prior.For(Constellation)), layout, topology);
        var h = LaneValues.Floats(
            Enumerable.Range(0, layout.Blocks).SelectMany(s => Channel(firstVector + (s * layout.Coherence)).ToRowMajorArray()));
        var y = LaneValues.Floats(Enumerable.Range(firstVector, layout.Vectors).SelectMany(Received));
        var first = 0;
        foreach (var cluster in exchange.Clusters)
        {
            cluster.Channel.Write(h.AsSpan(2 * first * Users), 2 * Antennas * Users);
            cluster.Received.Write(y.AsSpan(2 * first), 2 * Antennas);
            cluster.Noise.All.Fill(new RealLanes((float)NoiseVariance));
            first += cluster.Antennas;
        }

        return exchange;
    }

    /// <summary>The wrong bits of all users from <paramref name="firstUser"/> on.</summary>
    public int BitErrors(DetectionResult result, int firstUser = 0) => (
        from vector in Enumerable.Range(0, Vectors)
        from sent in Labels(vector).Index().Skip(firstUser)
        from bit in Enumerable.Range(0, Constellation.BitsPerSymbol)
        select result.Bits[vector, sent.Index, bit] ^ ((sent.Item >> (Constellation.BitsPerSymbol - 1 - bit)) & 1)).Sum();

    // System.Random's streams for neighbouring seeds are correlated.
    private static int Seed(int index, int purpose) => (int)(Math.Abs(Math.Sin((3 * index) + purpose + 1)) * 1e13 % int.MaxValue);
}
