using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>The filter W = (G + D)⁻¹ with its bias removed, and the exact variance of what comes out.</summary>
/// <remarks>
/// D is N0 over each user's prior variance for L-MMSE, and 0 for zero forcing. It is raised where G could be singular or
/// indefinite. The interference that this lets through is counted, so the beliefs stay calibrated.
/// </remarks>
internal sealed class LinearFilter(int users, bool zeroForcing = false) : ILinearFilter
{
    // A gain that is smaller than this has too few digits left, when it is found as a difference from 1.
    private const float LeastGain = 1f / 32;

    private readonly HermitianInverse _inverter = new(users);
    private readonly LaneBuffer<ComplexLanes> _inverse = new(users * users);
    private readonly LaneBuffer<RealLanes> _diagonal = new(users);
    private readonly LaneBuffer<RealLanes> _excess = new(users);
    private readonly LaneBuffer<RealLanes> _weights = new(users);
    private readonly LaneBuffer<RealLanes> _precision = new(users);

    public ReadOnlySpan<RealLanes> Precision => _precision.Span;

    /// <summary>W = (G + D)⁻¹, each user's gain μₖ = (W·G)ₖₖ, and the precision 1/γₖ = μₖ / (N0·Wₖₖ + leakₖ/μₖ).</summary>
    /// <remarks>The leak is what a D other than N0 over the prior variance lets through. For exact L-MMSE it is 0.</remarks>
    [MethodImpl(Kernel)]
    public void Design(ReadOnlySpan<ComplexLanes> gram, in ChannelFacts facts, ReadOnlySpan<RealLanes> priorPrecision)
    {
        Span<RealLanes> diagonal = _diagonal.Span, weights = _weights.Span, precision = _precision.Span;

        // With fewer antennas than users G is singular, and the inverse's rounding grows with its largest eigenvalue:
        // about K/N times its diagonal.
        var loading = Max(facts.GramError, Of(HermitianInverse.LeastLoading * Math.Max((float)users / facts.Antennas, 1)));
        var needsAll = Vector<int>.Zero;
        for (var k = 0; k < users; k++)
        {
            var least = Max(gram[(k * users) + k].Re * loading, Of(HermitianInverse.LeastEntry));

            // Raising N0 first keeps a user whom the prior knows well apart from one whom it does not.
            diagonal[k] = zeroForcing ? least : Max(least, Max(least, facts.Noise) * priorPrecision[k]);
            needsAll |= ~Vector.Equals(diagonal[k], facts.Noise * priorPrecision[k]);
        }

        _inverter.Factor(gram, diagonal);
        var ofInverse = _inverter.Diagonal;
        for (var k = 0; k < users; k++)
        {
            needsAll |= Vector.LessThan(RealLanes.One - (ofInverse[k] * diagonal[k]), Of(LeastGain));
            weights[k] = RealLanes.One / (facts.Noise * ofInverse[k]);
            precision[k] = (RealLanes.One - (ofInverse[k] * diagonal[k])) * weights[k];
        }

        if (needsAll != Vector<int>.Zero)
        {
            Refine(gram, facts.Noise, priorPrecision);
        }
    }

    /// <summary>The weighted means z/γ for a matched filter's output.</summary>
    [MethodImpl(Kernel)]
    public void Apply(ReadOnlySpan<ComplexLanes> matched, Span<ComplexLanes> weightedMean)
    {
        _inverter.Times(matched, weightedMean);
        var weights = _weights.Span;
        for (var k = 0; k < weights.Length; k++)
        {
            weightedMean[k] *= weights[k];
        }
    }

    /// <summary>
    /// Allows for a leak or a small gain, which takes all of W. A lane with neither keeps its result, bit for bit.
    /// </summary>
    [MethodImpl(Kernel)]
    private void Refine(ReadOnlySpan<ComplexLanes> gram, RealLanes noise, ReadOnlySpan<RealLanes> priorPrecision)
    {
        Span<RealLanes> diagonal = _diagonal.Span, excess = _excess.Span, weights = _weights.Span;
        _inverter.WriteAll(_inverse.Span);
        for (var k = 0; k < users; k++)
        {
            var isRaised = Vector.AsVectorSingle(~Vector.Equals(diagonal[k], noise * priorPrecision[k]));
            excess[k] = (diagonal[k] * ((diagonal[k] / priorPrecision[k]) - noise)) & isRaised;
        }

        for (var k = 0; k < users; k++)
        {
            var row = _inverse.Span.Slice(k * users, users);
            var gramRow = gram.Slice(k * users, users);
            RealLanes product = default, leak = default;
            for (var j = 0; j < row.Length; j++)
            {
                product += row[j].Dot(gramRow[j]);
                leak += j == k ? default : row[j].Energy * excess[j];
            }

            // The filter's gain (W·G)ₖₖ is 1 − Wₖₖ·Dₖ. That difference cancels at low SNR, and the product at high.
            var difference = RealLanes.One - (_inverter.Diagonal[k] * diagonal[k]);
            var gain = Max(Vector.ConditionalSelect(Vector.LessThan(difference, Of(LeastGain)), product, difference), default);
            var errorVariance = noise * _inverter.Diagonal[k];
            weights[k] = RealLanes.One / Max(errorVariance + (leak / Max(gain, Of(Tiny))), errorVariance * Of(1e-3f));
            _precision.Span[k] = gain * weights[k];
        }
    }
}
