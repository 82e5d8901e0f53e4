namespace DbpCluster.Plain;

/// <summary>Algorithm 1 of Zhang et al. 2022 in scalar double precision, equation by equation.</summary>
/// <remarks>Tests compare <see cref="Phy.Detection.GmpKernel"/> with it, and it is the benchmark's baseline.</remarks>
internal static class PlainGmp
{
    /// <summary>One cluster's belief about each user, in information form: its terms of equations (14) and (15).</summary>
    public static (double[] Precision, Complex[] WeightedMean) Detect(
        Complex[,] h, Complex[] y, double noiseVariance, Complex[] points, int iterations)
    {
        int antennas = h.GetLength(0), users = h.GetLength(1);
        var edgePrecision = new double[antennas, users];
        var edgeMean = new Complex[antennas, users];
        var (mean, variance, logs) = (new Complex[users], new double[users], new double[points.Length]);
        var (precision, weightedMean) = (new double[users], new Complex[users]);
        for (var iteration = 0; iteration < iterations; iteration++)
        {
            var (totalPrecision, totalMean) = (precision, weightedMean);
            (precision, weightedMean) = (new double[users], new Complex[users]);
            for (var n = 0; n < antennas; n++)
            {
                var (signal, interference) = (Complex.Zero, 0.0);
                for (var k = 0; k < users; k++)
                {
                    // Equations (7) to (10). At first nothing is known, and the moments are the constellation's own.
                    (mean[k], variance[k]) = iteration == 0
                        ? (Complex.Zero, 1.0)
                        : Moments(totalPrecision[k] - edgePrecision[n, k], totalMean[k] - edgeMean[n, k], points, logs);
                    signal += h[n, k] * mean[k];
                    interference += Energy(h[n, k]) * variance[k];
                }

                for (var k = 0; k < users; k++)
                {
                    var m = y[n] - signal + (h[n, k] * mean[k]); // (11)
                    var v = noiseVariance + Math.Max(interference - (Energy(h[n, k]) * variance[k]), 0); // (12)
                    precision[k] += edgePrecision[n, k] = Energy(h[n, k]) / v;
                    weightedMean[k] += edgeMean[n, k] = Complex.Conjugate(h[n, k]) * m / v;
                }
            }
        }

        return (precision, weightedMean);
    }

    /// <summary>Equations (9) and (10). <paramref name="logs"/> receives each point's log weight.</summary>
    public static (Complex Mean, double Variance) Moments(double precision, Complex weightedMean, Complex[] points, double[] logs)
    {
        var largest = double.NegativeInfinity;
        for (var i = 0; i < points.Length; i++)
        {
            logs[i] = (2 * (weightedMean * Complex.Conjugate(points[i])).Real) - (precision * Energy(points[i]));
            largest = logs[i] > largest ? logs[i] : largest;
        }

        var (total, first, second) = (0.0, Complex.Zero, 0.0);
        for (var i = 0; i < points.Length; i++)
        {
            var weight = Math.Exp(logs[i] - largest);
            total += weight;
            first += weight * points[i];
            second += weight * Energy(points[i]);
        }

        return (first / total, Math.Max((second / total) - Energy(first / total), 0));
    }

    private static double Energy(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
}
