using MathNet.Numerics.Statistics;

namespace DbpCluster.Emulation.Statistics;

/// <summary>A point's spectral efficiency in bit/s/Hz, over all users and drops.</summary>
/// <param name="Mean">Per user.</param>
/// <param name="P5">What 95% of the users have at least.</param>
/// <param name="MeanError">The mean's standard error, from the spread between drops. It is NaN with one drop.</param>
internal sealed record SpectralEfficiency(double Mean, double P5, double MeanError)
{
    /// <summary>Null unless a linear receiver was run on a network.</summary>
    public static SpectralEfficiency? Of(ErrorCounts counts)
    {
        var drops = (counts.Drops ?? []).Select(drop => drop.Se).OfType<double[]>().ToList();
        var means = drops.ConvertAll(Enumerable.Average);
        return drops is [] ? null : new(
            means.Average(), drops.SelectMany(users => users).QuantileCustom(0.05, QuantileDefinition.R7),
            means.StandardDeviation() / Math.Sqrt(means.Count));
    }
}
