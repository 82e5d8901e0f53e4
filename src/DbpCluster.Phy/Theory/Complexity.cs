using DbpCluster.Phy.Drops;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Phy.Theory;

/// <summary>The operation counts of Zhang et al. 2022.</summary>
public static class Complexity
{
    /// <summary>Table I: complex multiplications for one vector with a channel of its own, over all clusters.</summary>
    /// <remarks>These are the paper's formulas. They do not count what this library's kernels do.</remarks>
    /// <param name="antennas">N, from 1 to 4,096.</param>
    /// <param name="users">K, from 1 to 256.</param>
    /// <param name="clusters">C, from 1 to N and at most 256.</param>
    /// <param name="modulation">The constellation, of M points.</param>
    /// <param name="iterations">T, from 1 to 100.</param>
    /// <returns>The counts of <c>gmp</c>, <c>lama</c>, <c>mmse</c> and <c>mrc</c>, by those names.</returns>
    /// <exception cref="ArgumentException">A value is outside its range.</exception>
    public static IReadOnlyDictionary<string, long> Multiplications(
        int antennas, int users, int clusters, Modulation modulation, int iterations)
    {
        long n = Bounds.Count(antennas, "antennas", SystemLimits.Antennas);
        long k = Bounds.Count(users, "users", SystemLimits.Users);
        long c = Bounds.Count(clusters, "clusters", Math.Min(antennas, Partition.MostClusters));
        long t = Bounds.Count(iterations, "iterations", IterationOptions.MostIterations);
        long m = Constellation.Of(modulation).Points.Length;
        return new OrderedDictionary<string, long>
        {
            ["gmp"] = ((6 * m * t * n) + (8 * t * n) + n + (5 * m)) * k,
            ["lama"] = ((n + (c * t)) * k * k) + ((n + (5 * c * m * t) + (2 * c * t) + (3 * c)) * k),

            // 20K³ + 21K² + 13K is a multiple of 6 for every K.
            ["mmse"] = (c * ((20 * k * k * k) + (21 * k * k) + (13 * k)) / 6) + (n * k * k) + (n * k),
            ["mrc"] = (c * k * k * k) + ((n + (3 * c)) * k * k) + ((n + (5 * c)) * k),
        };
    }
}
