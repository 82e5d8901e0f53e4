using DbpCluster.Phy;

namespace DbpCluster.Plain;

/// <summary>Equation (16) over every point of the constellation, in double precision. Tests compare <see cref="Demapper"/> with it.</summary>
internal static class PlainDemapper
{
    public static double[] Demap(double precision, Complex weightedMean, Constellation constellation)
    {
        var logs = new double[constellation.Points.Length];
        PlainGmp.Moments(precision, weightedMean, constellation.Points, logs);
        return [.. Enumerable.Range(1, constellation.BitsPerSymbol).Select(bit => Evidence(bit, 0) - Evidence(bit, 1))];

        double Evidence(int bit, int value)
        {
            double[] terms = [.. logs.Where((_, label) => ((label >> (constellation.BitsPerSymbol - bit)) & 1) == value)];
            var largest = terms.Max();
            return largest + Math.Log(terms.Sum(term => Math.Exp(term - largest)));
        }
    }
}
