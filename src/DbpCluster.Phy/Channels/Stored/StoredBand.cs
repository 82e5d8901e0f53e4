using System.Numerics;
using DbpCluster.Phy.Standard;
using MathNet.Numerics.IntegralTransforms;

namespace DbpCluster.Phy.Channels.Stored;

/// <summary>A stored channel's subcarriers, and how alike they are. Fusion measures that, so that all clusters agree.</summary>
/// <param name="Subcarriers">Those of each sample.</param>
/// <param name="Correlation">E[H(k + lag)·H(k)*], as [lag][re, im], for the lags that a carrier can have.</param>
internal sealed record StoredBand(int Subcarriers, float[] Correlation)
{
    // So many responses give the correlation to about 2%.
    private const int MostResponses = 2000;

    /// <param name="subcarriers">Those of each response.</param>
    /// <param name="responses">How many there are: one for each sample, antenna and user.</param>
    /// <param name="entry">Takes a response's number and a subcarrier.</param>
    public static StoredBand Measure(int subcarriers, int responses, Func<int, int, Complex> entry)
    {
        var lags = Math.Min(subcarriers, NrCarrier.MostPrbs * NrCarrier.SubcarriersPerPrb);
        var length = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * lags));
        var (spectrum, response, energies) = (new Complex[length], new Complex[length], new double[lags]);
        var random = Numerics.CounterRandom.For(seed: 0, frame: 0, Numerics.Purpose.UserChoice);
        for (var taken = 0; taken < Math.Min(responses, MostResponses); taken++)
        {
            var number = responses <= MostResponses ? taken : random.Below(responses, taken, 0);
            for (var k = 0; k < length; k++)
            {
                response[k] = k < lags ? entry(number, k) : 0;
            }

            for (var k = 0; k < lags; k++)
            {
                energies[k] += Math.Pow(response[k].Magnitude, 2);
            }

            Fourier.Forward(response, FourierOptions.Matlab);
            for (var k = 0; k < length; k++)
            {
                spectrum[k] += response[k] * Complex.Conjugate(response[k]);
            }
        }

        // A lag's sum is divided by the energy of the subcarriers that entered it. A flat channel then has 1 at every lag.
        Fourier.Inverse(spectrum, FourierOptions.Matlab);
        var (correlation, total) = (new float[2 * lags], energies.Sum());
        var (lower, upper) = (total, total);
        for (var lag = 0; lag < lags; lower -= energies[lags - 1 - lag], upper -= energies[lag], lag++)
        {
            var value = Math.Min(lower, upper) > 1e-9 * total ? spectrum[lag] / Math.Sqrt(lower * upper) : lag == 0 ? 1 : 0;
            (correlation[2 * lag], correlation[(2 * lag) + 1]) = ((float)value.Real, (float)value.Imaginary);
        }

        return new(subcarriers, correlation);
    }
}
