using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy;

/// <summary>A symbol's mean and variance from the LLRs of its bits, which it takes as independent.</summary>
/// <remarks>
/// With s = ±1 for a bit of 0 or 1, an axis's level is s₀·(2ᵐ⁻¹ − s₁·(2ᵐ⁻² − …)) units: TS 38.211 5.1. Each s has the mean
/// tanh(LLR/2), so the moments follow from the innermost bracket outwards.
/// </remarks>
internal sealed class SoftMapper(Constellation constellation)
{
    /// <summary>Returns the mean.</summary>
    [MethodImpl(Kernel)]
    public ComplexLanes Map(ReadOnlySpan<RealLanes> llrs, out RealLanes variance)
    {
        var mean = new ComplexLanes(Axis(llrs, out var inPhase), Axis(llrs[1..], out var quadrature));
        var unit = Of((float)constellation.Unit);
        variance = (inPhase + quadrature) * unit * unit;
        return mean * unit;
    }

    /// <summary>An axis carries every second bit of a symbol.</summary>
    [MethodImpl(Inline)]
    private RealLanes Axis(ReadOnlySpan<RealLanes> llrs, out RealLanes variance)
    {
        RealLanes mean = variance = default;
        for (int place = constellation.BitsPerSymbol - 2, top = 1; place >= 0; place -= 2, top *= 2)
        {
            var odds = ExpOfNegative(llrs[place] | Of(-0f));
            RealLanes likelier = RealLanes.One / (RealLanes.One + odds), bracket = Of(top) - mean;
            variance = MultiplyAdd(Of(4) * odds * likelier * likelier, bracket * bracket, variance);
            mean = WithSignOf((RealLanes.One - odds) * likelier * bracket, llrs[place]);
        }

        return mean;
    }
}
