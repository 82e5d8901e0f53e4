using DbpCluster.Phy.Exchanges;
using static System.FormattableString;

namespace DbpCluster.Phy.Theory;

/// <summary>GMP's variances in a large Rayleigh system with unit Gaussian sources: Zhang et al. 2022, (18) to (24).</summary>
/// <remarks>A fused variance includes the prior, so it compares with 1/(1 + 1/γ) of a detector's belief.</remarks>
public sealed class StateEvolution
{
    /// <summary>Describes the users and the noise.</summary>
    /// <param name="users">K, from 1 to 256.</param>
    /// <param name="snrDb">The SNR at one receive antenna, K/N0, from −100 to 300 dB.</param>
    /// <exception cref="ArgumentException">A value is outside its range.</exception>
    public StateEvolution(int users, double snrDb)
    {
        Users = Bounds.Count(users, "users", SystemLimits.Users);
        NoiseVariance = snrDb is >= -100 and <= 300
            ? users / Math.Pow(10, snrDb / 10)
            : throw new BadInputException(Invariant($"The SNR is {snrDb} dB, but must be from -100 to 300."));
    }

    /// <summary>K.</summary>
    public int Users { get; }

    /// <summary>N0.</summary>
    public double NoiseVariance { get; }

    /// <summary>The variance at which a cluster's sum nodes settle: equation (22).</summary>
    /// <param name="antennas">The cluster's antennas.</param>
    /// <returns>The noise and the interference that is left, at one antenna.</returns>
    /// <exception cref="ArgumentException">The antennas are not from 1 to 4,096.</exception>
    public double SumNodeVariance(int antennas) => FixedPoint(Bounds.Count(antennas, "antennas", SystemLimits.Antennas));

    /// <summary>The variance of a symbol after fusion, once every cluster has settled: equation (23).</summary>
    /// <param name="clusters">The antennas in each cluster.</param>
    /// <returns>The variance, from 0 to 1.</returns>
    /// <exception cref="ArgumentException">There is no cluster, an empty one, or more than 4,096 antennas.</exception>
    public double FusedVariance(IReadOnlyList<int> clusters) => 1 / (1 + Checked(clusters).Sum(size => size / FixedPoint(size)));

    /// <summary>The fused variance after each iteration: equations (18) to (20), starting from the prior.</summary>
    /// <param name="clusters">The antennas in each cluster.</param>
    /// <param name="iterations">How many, from 1 to 100.</param>
    /// <returns>One variance an iteration, falling towards <see cref="FusedVariance"/>.</returns>
    /// <exception cref="ArgumentException">The clusters or the iterations are outside their range.</exception>
    public IReadOnlyList<double> Trajectory(IReadOnlyList<int> clusters, int iterations)
    {
        var precisions = new double[Bounds.Count(iterations, "iterations", IterationOptions.MostIterations)];
        foreach (var antennas in Checked(clusters))
        {
            double precision = 0;
            for (var iteration = 0; iteration < iterations; iteration++)
            {
                precision = antennas / (NoiseVariance + (Users / (1 + precision)));
                precisions[iteration] += precision;
            }
        }

        return [.. precisions.Select(precision => 1 / (1 + precision))];
    }

    /// <summary>The precision f(ω) that a cluster with a share ω of the array adds at fusion: equation (24).</summary>
    /// <remarks>It is convex in ω, so equal clusters add least: inequality (25).</remarks>
    /// <param name="weight">ω, from 0 to 1.</param>
    /// <param name="antennas">N, the whole array's antennas.</param>
    /// <returns>f(ω).</returns>
    /// <exception cref="ArgumentException">The weight or the antennas are outside their range.</exception>
    public double PartitionFunction(double weight, int antennas)
    {
        var share = weight is >= 0 and <= 1
            ? weight * Bounds.Count(antennas, "antennas", SystemLimits.Antennas)
            : throw new BadInputException(Invariant($"The weight is {weight}, but must be from 0 to 1."));
        return share / FixedPoint(share);
    }

    private static IReadOnlyList<int> Checked(IReadOnlyList<int> clusters)
    {
        ArgumentNullException.ThrowIfNull(clusters);
        var antennas = clusters.Sum(size => (long)Bounds.Count(size, "A cluster's size", SystemLimits.Antennas));
        Bounds.Count(antennas, "The sum of the clusters' sizes", SystemLimits.Antennas);
        return clusters;
    }

    // The positive root of (21). At high SNR the form of (22) is the difference of two nearly equal numbers.
    private double FixedPoint(double antennas)
    {
        var slope = Users - antennas + NoiseVariance;
        var root = Math.Sqrt((slope * slope) + (4 * antennas * NoiseVariance));
        return slope > 0 ? (slope + root) / 2 : 2 * antennas * NoiseVariance / (root - slope);
    }
}
