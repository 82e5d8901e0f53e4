using System.Numerics;
using DbpCluster.Phy.Detection;
using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Interconnect;
using DbpCluster.Phy.Library;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy;

/// <summary>A decentralized massive-MIMO detector for y = Hx + n: local detection in each antenna cluster, then fusion.</summary>
/// <remarks>It works on the calling thread, in single precision, at any scale of H. Several threads may share one.</remarks>
public sealed class Detector
{
    private readonly DetectorChoice _choice;
    private readonly Constellation _constellation;
    private readonly int[] _clusters;
    private readonly Shape _shape;
    private ArrayDetection? _idle;

    /// <summary>Chooses a detector.</summary>
    /// <param name="name">One of <see cref="Names"/>.</param>
    /// <param name="modulation">What the users send.</param>
    /// <param name="clusters">The antennas in each cluster, in order. Null makes all antennas one cluster.</param>
    /// <param name="options">The detector's options. Null takes its defaults.</param>
    /// <exception cref="ArgumentException">There is no such detector, or an option does not suit it.</exception>
    public Detector(string name, Modulation modulation, IReadOnlyList<int>? clusters = null, DetectorOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        _choice = DetectorChoice.Resolve(name, options, options?.Exchange).WithoutPerSumNode();
        _shape = new Shape(options?.Topology ?? TopologyKind.Star, options?.FanIn);
        _constellation = Constellation.Of(modulation);
        _clusters = [.. clusters ?? []];
    }

    /// <summary>The detectors' names, such as <c>gmp</c> and <c>mmse</c>.</summary>
    public static IReadOnlyList<string> Names { get; } = [.. DetectorCatalogue.BuiltIn.Names];

    /// <summary>Detects vectors that all passed through one channel.</summary>
    /// <param name="h">H, as [antenna, user].</param>
    /// <param name="y">The received vectors, as [vector, antenna].</param>
    /// <param name="noiseVariance">N0, the variance of each complex noise sample: one value, or one a vector.</param>
    /// <returns>Beliefs, soft symbols, LLRs and bits.</returns>
    /// <exception cref="ArgumentException">The shapes disagree, or a value is not finite.</exception>
    public DetectionResult Detect(Complex[,] h, Complex[,] y, params ReadOnlySpan<double> noiseVariance)
    {
        ArgumentNullException.ThrowIfNull(h);
        return Detect(h, h.GetLength(0), h.GetLength(1), y, noiseVariance);
    }

    /// <summary>Detects vectors that each passed through a channel of their own.</summary>
    /// <param name="h">H, as [vector, antenna, user].</param>
    /// <param name="y">The received vectors, as [vector, antenna].</param>
    /// <param name="noiseVariance">N0, the variance of each complex noise sample: one value, or one a vector.</param>
    /// <returns>Beliefs, soft symbols, LLRs and bits.</returns>
    /// <exception cref="ArgumentException">The shapes disagree, or a value is not finite.</exception>
    public DetectionResult Detect(Complex[,,] h, Complex[,] y, params ReadOnlySpan<double> noiseVariance)
    {
        ArgumentNullException.ThrowIfNull(h);
        ArgumentNullException.ThrowIfNull(y);
        return h.GetLength(0) != y.GetLength(0)
            ? throw new BadInputException(
                $"H holds {h.GetLength(0)} matrices, but y holds {y.GetLength(0)} vectors. Give one a vector.")
            : Detect(h, h.GetLength(1), h.GetLength(2), y, noiseVariance);
    }

    private static ReadOnlySpan<Complex> FiniteValues(Array array, string name)
    {
        var values = ArrayDetection.Flat<Complex>(array);
        foreach (var value in values)
        {
            if (!Complex.IsFinite(value))
            {
                throw new BadInputException($"{name} holds a NaN or an infinity. Every value must be finite.");
            }
        }

        return values;
    }

    private DetectionResult Detect(Array h, int antennas, int users, Complex[,] y, ReadOnlySpan<double> noiseVariance)
    {
        ArgumentNullException.ThrowIfNull(y);
        var vectors = y.GetLength(0);
        if (antennas is < 1 or > SystemLimits.Antennas || users is < 1 or > SystemLimits.Users)
        {
            throw new BadInputException(
                $"H has {antennas} antennas and {users} users, "
                + $"but must have 1 to {SystemLimits.Antennas} and 1 to {SystemLimits.Users}.");
        }

        if (y.GetLength(1) != antennas)
        {
            throw new BadInputException($"H has {antennas} antennas, but y has {y.GetLength(1)}. y must be [vector, antenna].");
        }

        if (noiseVariance.Length != 1 && noiseVariance.Length != vectors)
        {
            throw new BadInputException(
                $"There are {noiseVariance.Length} noise variances for {vectors} vectors. Give one, or one a vector.");
        }

        foreach (var value in noiseVariance)
        {
            if (value is not (>= 0 and <= double.MaxValue))
            {
                throw new BadInputException(
                    FormattableString.Invariant($"The noise variance is {value}, but must be finite and not negative."));
            }
        }

        var partition = Partition.Of(antennas, _clusters.Length == 0 ? [antennas] : _clusters);
        _choice.CheckPartition(partition, users);

        // One set of working memory is kept between calls. A call that finds it taken makes its own.
        var coherence =
            ArrayDetection.CoherenceFor(antennas * users, vectors, isSteady: h.Rank == 2 && noiseVariance.Length == 1);
        var detection = Interlocked.Exchange(ref _idle, null) is { } idle && idle.Suits(partition, users, coherence)
            ? idle
            : new ArrayDetection(
                _choice.Create(users, Prior.For(_constellation)), partition, _shape,
                new LaneLayout(Lanes.Count * coherence, coherence));
        var result = new DetectionResult(vectors, users, _constellation.BitsPerSymbol);
        detection.Run(FiniteValues(h, "H"), FiniteValues(y, "y"), noiseVariance, result);
        _idle = detection;
        return result;
    }
}
