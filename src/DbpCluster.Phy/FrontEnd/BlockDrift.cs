using System.Numerics;
using DbpCluster.Phy.Frames;
using DbpCluster.Phy.Standard;

namespace DbpCluster.Phy.FrontEnd;

/// <summary>How an entry of H, at a mean power of 1, departs from its mean H̄ within one coherence block.</summary>
/// <remarks>
/// A part of that is known: E[H | H̄] = g·H̄, where g turns with the channel's mean delay. Left in y, that part would lie along
/// the users' own columns, where no array suppresses it as it does noise. So each sample is divided by its g, and the rest
/// counts as noise.
/// </remarks>
internal sealed class BlockDrift
{
    // Where H̄ says little of H, dividing by g would only raise the noise.
    private const double LeastGainSquared = 0.25;

    private readonly Complex[] _factors;

    /// <param name="correlation">The channel's.</param>
    /// <param name="area">The block.</param>
    /// <param name="ofAll">For one stream or mode: the drift whose g divides the samples, and so divides all streams.</param>
    public BlockDrift(SlotCorrelation correlation, GridArea area, BlockDrift? ofAll = null)
    {
        Complex[] withMean =
        [
            .. from subcarrier in Enumerable.Range(area.FirstSubcarrier, area.Subcarriers)
               from symbol in Enumerable.Range(area.FirstSymbol, area.Symbols)
               select correlation.OfMean(area, subcarrier, NrCarrier.DataSymbols[symbol]),
        ];
        MeanPower = Math.Max(withMean.Average(value => value.Real), 1e-12);
        var factors = _factors = ofAll?._factors ?? Array.ConvertAll(
            withMean, value => value / MeanPower / Math.Max(Math.Pow(value.Magnitude / MeanPower, 2), LeastGainSquared));
        Factors = Array.ConvertAll(factors, factor => new Vector2((float)factor.Real, (float)factor.Imaginary));
        NoiseGain = factors.Average(factor => Math.Pow(factor.Magnitude, 2));
        var kept = factors.Zip(withMean, (factor, value) => (factor * Complex.Conjugate(value)).Real).Average();
        Variation = Math.Max(NoiseGain - (2 * kept) + MeanPower, 0);
    }

    /// <summary>1/g, as [subcarrier][symbol].</summary>
    public Vector2[] Factors { get; }

    /// <summary>E|H̄|².</summary>
    public double MeanPower { get; }

    /// <summary>The mean of |1/g|², by which the thermal noise grows.</summary>
    public double NoiseGain { get; }

    /// <summary>The mean of E|H/g − H̄|².</summary>
    public double Variation { get; }
}
