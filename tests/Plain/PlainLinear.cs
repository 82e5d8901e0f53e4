using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Plain;

/// <summary>The linear detectors in double precision, each from its filter alone. Tests compare the SIMD ones with them.</summary>
internal static class PlainLinear
{
    public static Matrix<Complex> MatchedFilter(Matrix<Complex> h) => h.ConjugateTranspose();

    public static Matrix<Complex> ZeroForcing(Matrix<Complex> h) => Mmse(h, 0);

    public static Matrix<Complex> Mmse(Matrix<Complex> h, double noiseVariance) =>
        (h.ConjugateTransposeThisAndMultiply(h) + CreateMatrix.DenseDiagonal<Complex>(h.ColumnCount, noiseVariance))
            .Solve(h.ConjugateTranspose());

    /// <summary>What the filter's output says of each user: its gain removed, with the others and the noise as the variance.</summary>
    public static (double[] Precision, Complex[] WeightedMean) Detect(
        Matrix<Complex> filter, Matrix<Complex> h, Complex[] y, double noiseVariance)
    {
        var (gains, output) = (filter * h, filter * CreateVector.Dense(y));
        var (precision, weightedMean) = (new double[h.ColumnCount], new Complex[h.ColumnCount]);
        for (var k = 0; k < precision.Length; k++)
        {
            var interference = gains.Row(k).Where((_, user) => user != k).Sum(gain => gain.MagnitudeSquared());
            var noise = noiseVariance * filter.Row(k).Sum(tap => tap.MagnitudeSquared());
            precision[k] = gains[k, k].MagnitudeSquared() / (interference + noise);
            weightedMean[k] = output[k] / gains[k, k] * precision[k];
        }

        return (precision, weightedMean);
    }
}
