using DbpCluster.Phy;

namespace DbpCluster.Plain;

/// <summary>Equation (16) over every point of the constellation, in double precision. Tests compare <see cref="Demapper"/> with it.</summary>
internal static class PlainDemapper
{
    /// <summary>With the bits' prior LLRs, the results are extrinsic.</summary>
    public static double[] Demap(double precision, Complex weightedMean, Constellation constellation, double[]? priors = null)
    {
        var logs = new double[constellation.Points.Length];
        PlainGmp.Moments(precision, weightedMean, constellation.Points, logs);
        priors ??= new double[constellation.BitsPerSymbol];
        logs = [.. logs.Select((log, label) => log + LogProbability(label, priors))];
        return [.. priors.Select((prior, bit) => Evidence(bit + 1, 0) - Evidence(bit + 1, 1) - prior)];

        double Evidence(int bit, int value)
        {
            double[] terms = [.. logs.Where((_, label) => ((label >> (constellation.BitsPerSymbol - bit)) & 1) == value)];
            var largest = terms.Max();
            return largest + Math.Log(terms.Sum(term => Math.Exp(term - largest)));
        }
    }

    /// <summary>A symbol's moments from its bits' LLRs. Tests compare <see cref="SoftMapper"/> with it.</summary>
    public static (Complex Mean, double Variance) Map(double[] llrs, Constellation constellation)
    {
        var points = constellation.Points.Select((point, label) => (Point: point, Weight: Math.Exp(LogProbability(label, llrs))));
        var mean = points.Aggregate(Complex.Zero, (sum, one) => sum + (one.Weight * one.Point));
        return (mean, points.Sum(one => one.Weight * Math.Pow((one.Point - mean).Magnitude, 2)));
    }

    private static double LogProbability(int label, double[] llrs) =>
        -llrs.Select((llr, bit) => Math.Log(1 + Math.Exp(((label >> (llrs.Length - 1 - bit)) & 1) == 0 ? -llr : llr))).Sum();
}
