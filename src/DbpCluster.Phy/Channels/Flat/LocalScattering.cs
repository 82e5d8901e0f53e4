using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using MathNet.Numerics;

namespace DbpCluster.Phy.Channels.Flat;

/// <summary>The correlation along a half-wavelength line of antennas, for paths that are Gaussian in azimuth.</summary>
/// <remarks>
/// Between antennas l apart it is E[exp(iπ·l·sin φ)] (Björnson, Hoydis and Sanguinetti, "Massive MIMO networks", 2017, (2.23)).
/// By the Jacobi–Anger expansion that is Σₙ Jₙ(πl)·exp(−n²σ²/2)·exp(inφ₀), over all whole n, for a mean φ₀ and a spread σ.
/// </remarks>
/// <param name="antennas">The most that a line has.</param>
/// <param name="spreadDegrees">σ.</param>
internal sealed class LocalScattering(int antennas, double spreadDegrees)
{
    // For each lag, the factors of the terms from n = 0 on. Beyond n = πl they soon vanish.
    private readonly double[][] _factors =
    [
        .. Enumerable.Range(0, antennas).Select(lag => Enumerable.Range(0, (4 * lag) + 30)
            .Select(n => (Order: n, Damping: Math.Exp(-Math.Pow(n * double.DegreesToRadians(spreadDegrees), 2) / 2)))
            .TakeWhile(term => term.Damping > 1e-16)
            .Select(term => SpecialFunctions.BesselJ(term.Order, Math.PI * lag) * term.Damping).ToArray()),
    ];

    /// <summary>For each lag from 0 on. An azimuth of 0 is broadside.</summary>
    [MethodImpl(Lanes.Kernel)]
    public Complex[] At(double azimuth, int lags)
    {
        var (row, step) = (new Complex[lags], Complex.FromPolarCoordinates(1, azimuth));
        for (var lag = 0; lag < lags; lag++)
        {
            // The terms n and −n together give a cosine where n is even, and a sine where it is odd.
            var (factors, turn) = (_factors[lag], step);
            row[lag] = factors[0];
            for (var n = 1; n < factors.Length; n++, turn *= step)
            {
                row[lag] += 2 * factors[n] * (n % 2 == 0 ? new Complex(turn.Real, 0) : new Complex(0, turn.Imaginary));
            }
        }

        return row;
    }
}
