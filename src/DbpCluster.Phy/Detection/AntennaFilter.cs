using System.Numerics;
using System.Runtime.CompilerServices;
using DbpCluster.Phy.Exchanges;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Detection;

/// <summary>A combiner vₖ for each user, found on the antennas' side: the way for fewer antennas than users.</summary>
/// <remarks>
/// With the symbols' variances V, y has the covariance Q = H·V·Hᴴ + N0·I. L-MMSE takes vₖ = Q⁻¹hₖ, and MRC takes hₖ. The output
/// vₖᴴy holds the symbol with the gain μₖ = vₖᴴhₖ, and the rest of its power vₖᴴQvₖ is interference and noise.
/// </remarks>
/// <param name="antennas">The rows of H.</param>
/// <param name="users">Its columns.</param>
/// <param name="isMatched">Whether it is MRC.</param>
internal sealed class AntennaFilter(int antennas, int users, bool isMatched = false) : ILinearFilter
{
    // Where the rest is a smaller share of the output's power than this, single precision loses it in the difference.
    private const float LeastShare = 1e-3f;

    private readonly CovarianceWhitener _whitener = new(antennas);
    private readonly LaneBuffer<ComplexLanes> _combiners = new(antennas * users);
    private readonly LaneBuffer<ComplexLanes> _column = new(antennas);
    private readonly LaneBuffer<ComplexLanes> _responses = new(users);
    private readonly LaneBuffer<RealLanes> _variances = new(users);
    private readonly LaneBuffer<RealLanes> _gains = new(users);
    private readonly LaneBuffer<RealLanes> _disturbances = new(users);
    private readonly LaneBuffer<RealLanes> _weights = new(users);
    private readonly LaneBuffer<RealLanes> _precision = new(users);

    public ReadOnlySpan<RealLanes> Precision => _precision.Span;

    /// <summary>As [antenna][user].</summary>
    public ReadOnlySpan<ComplexLanes> Combiners => _combiners.Span;

    /// <summary>Each user's μ.</summary>
    public ReadOnlySpan<RealLanes> Gains => _gains.Span;

    /// <summary>The power of the interference and the noise in each user's output.</summary>
    public ReadOnlySpan<RealLanes> Disturbances => _disturbances.Span;

    [MethodImpl(Kernel)]
    public void Design(ReadOnlySpan<ComplexLanes> model, in ChannelFacts facts, ReadOnlySpan<RealLanes> priorPrecision)
    {
        Span<RealLanes> variances = _variances.Span, gains = _gains.Span, disturbances = _disturbances.Span;
        for (var k = 0; k < users; k++)
        {
            variances[k] = RealLanes.One / priorPrecision[k];
        }

        model.CopyTo(_combiners.Span);
        var isInexact = isMatched ? Vector<int>.AllBitsSet : Whiten(model, facts.Noise);
        LaneMatrix.ColumnEnergies(Combiners, gains);
        if (!isMatched)
        {
            _whitener.ApplyAdjoint(_combiners.Span);
        }

        for (var k = 0; k < users; k++)
        {
            // For L-MMSE the output's power is μ too.
            var share = RealLanes.One - (gains[k] * variances[k]);
            disturbances[k] = gains[k] * share;
            if ((isInexact | Vector.LessThan(share, Of(LeastShare))) is var lanes && lanes != Vector<int>.Zero)
            {
                Measure(model, k, facts.Noise, lanes);
            }

            _weights.Span[k] = gains[k] / Max(disturbances[k], Of(Tiny));
            _precision.Span[k] = gains[k] * _weights.Span[k];
        }
    }

    [MethodImpl(Kernel)]
    public void Apply(ReadOnlySpan<ComplexLanes> observed, Span<ComplexLanes> weightedMean)
    {
        LaneMatrix.AdjointTimes(Combiners, observed, weightedMean);
        var weights = _weights.Span;
        for (var k = 0; k < weights.Length; k++)
        {
            weightedMean[k] *= weights[k];
        }
    }

    /// <summary>Leaves L⁻¹H in the combiners, where L·Lᴴ = Q. Returns the lanes whose Q had to be changed for that.</summary>
    private Vector<int> Whiten(ReadOnlySpan<ComplexLanes> channel, RealLanes noise)
    {
        var changed = _whitener.FactorColumns(channel, _variances.Span, noise, RealLanes.One);
        _whitener.Apply(_combiners.Span);
        return changed;
    }

    /// <summary>Finds a user's gain and disturbance term by term in these lanes, from the combiner as it is.</summary>
    [MethodImpl(Kernel)]
    private void Measure(ReadOnlySpan<ComplexLanes> channel, int user, RealLanes noise, Vector<int> lanes)
    {
        Span<ComplexLanes> combiner = _column.Span, responses = _responses.Span;
        for (var n = 0; n < antennas; n++)
        {
            combiner[n] = Combiners[(n * users) + user];
        }

        LaneMatrix.AdjointTimes(channel, combiner, responses);
        var (gain, disturbance) = (Max(responses[user].Re, default), noise * LaneMatrix.Energy(combiner));
        responses[user].Re = default;
        for (var k = 0; k < users; k++)
        {
            disturbance = MultiplyAdd(responses[k].Energy, _variances.Span[k], disturbance);
        }

        _gains.Span[user] = Vector.ConditionalSelect(lanes, gain, _gains.Span[user]);
        _disturbances.Span[user] = Vector.ConditionalSelect(lanes, disturbance, _disturbances.Span[user]);
    }
}
