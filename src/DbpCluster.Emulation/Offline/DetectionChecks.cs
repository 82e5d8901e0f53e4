using System.Numerics;
using DbpCluster.Phy;
using DbpCluster.Phy.Detection;
using MathNet.Numerics;

namespace DbpCluster.Emulation.Offline;

/// <summary>Checks a detection without the bits that were sent: by the residual y − Hx of its soft symbols x.</summary>
/// <remarks>With right symbols the residual is the noise, and with the posterior mean it is less.</remarks>
internal sealed class DetectionChecks(DetectInput input)
{
    private const int MostVectorsChecked = 4096;
    private const double MostResidual = 3;

    // Single precision leaves a residual of its own, so N0 counts as at least this share of y's power.
    private const double LeastNoise = 1e-8;

    private readonly int _step = 1 + (input.Vectors / MostVectorsChecked);
    private double _residuals;
    private long _samples, _erased;

    /// <summary>Takes the results of so many vectors, from the first on.</summary>
    public void Add(DetectionResult result, int first, int count)
    {
        var (h, y) = (new Complex[input.Antennas * input.Users], new Complex[input.Antennas]);
        for (var row = 0; row < count; row++)
        {
            for (var user = 0; user < input.Users; user++)
            {
                // A plug-in that returns LLRs has no variance either.
                _erased += result.Variance[row, user] == float.MaxValue && result.Llr[row, user, 0] == 0 ? 1 : 0;
            }

            if ((first + row) % _step == 0)
            {
                input.CopyChannels(first + row, h);
                input.CopySamples(first + row, y);
                var noise = Math.Max(input.NoiseOf(first + row), LeastNoise * Energy(y) / y.Length);
                for (var entry = 0; entry < h.Length; entry++)
                {
                    y[entry / input.Users] -= h[entry] * result.Symbols[row, entry % input.Users];
                }

                (_residuals, _samples) = (_residuals + (noise > 0 ? Energy(y) / noise : 0), _samples + y.Length);
            }
        }
    }

    public IEnumerable<string> Warnings(DetectorChoice detector)
    {
        // The mean of a few noise samples can be high by chance.
        if (_residuals > (MostResidual * _samples) + 12)
        {
            yield return $"The residual y - Hx is {10 * Math.Log10(_residuals / _samples):F0} dB above the noise variance, so "
                + $"many symbols are likely to be wrong. Either {detector.Name} does not suit this channel, or the noise "
                + "variance, the modulation or the scale of H is not that of y."
                + (detector is { Name: "ep", RunsAtFusion: true } ? "" : " Compare it with --detector ep --exchange gram.");
        }

        if (_erased > 0)
        {
            yield return $"{_erased:N0} of {(long)input.Vectors * input.Users:N0} beliefs are erased, so their LLRs are 0.";
        }
    }

    private static double Energy(Complex[] values) => values.Sum(value => value.MagnitudeSquared());
}
