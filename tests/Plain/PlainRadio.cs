using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DbpCluster.Plain;

/// <summary>The front end and the precoders in double precision. Tests compare the SIMD ones with them.</summary>
internal static class PlainRadio
{
    /// <summary>L⁻¹, where L·Lᴴ = D + G·Gᴴ.</summary>
    public static Matrix<Complex> Whitening(Matrix<Complex> g, double[] diagonal) =>
        (g.ConjugateTransposeAndMultiply(g) + CreateMatrix.DenseOfDiagonalArray(Array.ConvertAll(diagonal, d => (Complex)d)))
            .Cholesky().Factor.Inverse();

    /// <summary>The nearest of 2^bits levels that lie a step apart around zero.</summary>
    public static double Quantize(double value, double step, int bits) =>
        (Math.Clamp(Math.Floor(value / step), -(1 << (bits - 1)), (1 << (bits - 1)) - 1) + 0.5) * step;

    /// <summary>W, as [antenna][user], with ‖W‖² = power. A null regularization is maximum-ratio transmission.</summary>
    public static Matrix<Complex> Precoder(Matrix<Complex> h, double? regularization, double power)
    {
        var w = regularization is { } rho ? PlainLinear.Mmse(h, rho).Transpose() : h.Conjugate();
        return w * (Math.Sqrt(power) / w.FrobeniusNorm());
    }

    /// <summary>Each user's 1/γ, where it knows its gain and takes the other streams for noise.</summary>
    public static double[] Precisions(Matrix<Complex> h, Matrix<Complex> w, double noiseVariance) =>
    [
        .. h.TransposeThisAndMultiply(w).EnumerateRows().Select((gains, k) => gains[k].MagnitudeSquared()
            / (noiseVariance + gains.Where((_, user) => user != k).Sum(gain => gain.MagnitudeSquared()))),
    ];
}
