using System.Numerics;
using System.Runtime.CompilerServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>A power of two in two steps fewer than <see cref="Exp2"/>, for exponents that come with an offset added.</summary>
/// <remarks>Made before a loop, it keeps its constants in registers.</remarks>
[method: MethodImpl(Inline)]
internal readonly struct OffsetExp2()
{
    /// <summary>127 is the bias of a float's exponent. 256 puts every argument in [256, 512), with 15 bits of fraction.</summary>
    public const float Offset = 256 + 127;

    private readonly RealLanes _wholePart = Vector.AsVectorSingle(new Vector<int>(-1 << 15));
    private readonly RealLanes _c1 = Of(-0.30695506f), _c2 = Of(0.24127945f), _c3 = Of(0.0522441f), _c4 = Of(0.01342567f);

    /// <summary>−2^(x − offset) for a difference within ±125. Both x and the result are rounded to 15 bits.</summary>
    [MethodImpl(Inline)]
    public RealLanes Negated(RealLanes x)
    {
        // Shifted, a number's whole part is the exponent of a float, and its fraction f the mantissa less 1. That should be
        // 2^f − 1, so the polynomial adds the difference. The offset's 256 ends up as the sign.
        var f = x - (x & _wholePart);
        var excess = MultiplyAdd(MultiplyAdd(MultiplyAdd(f, _c4, _c3), f, _c2), f, _c1);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(MultiplyAdd(excess, f, x)) << 8);
    }
}
