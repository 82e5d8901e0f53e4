using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static DbpCluster.Phy.Numerics.Lanes;

namespace DbpCluster.Phy.Numerics;

/// <summary>One complex number in each SIMD lane.</summary>
internal struct ComplexLanes(RealLanes re, RealLanes im)
{
    public RealLanes Re = re;
    public RealLanes Im = im;

    /// <summary>One value in every lane.</summary>
    [MethodImpl(Inline)]
    public ComplexLanes(Vector2 value)
        : this(Of(value.X), Of(value.Y))
    {
    }

    /// <summary>|z|².</summary>
    public readonly RealLanes Energy
    {
        [MethodImpl(Inline)]
        get => MultiplyAdd(Re, Re, Im * Im);
    }

    public readonly ComplexLanes Conjugate
    {
        [MethodImpl(Inline)]
        get => new(Re, -Im);
    }

    /// <summary>One lane's value. The lane is not checked.</summary>
    public Vector2 this[int lane]
    {
        [MethodImpl(Inline)]
        readonly get => new(Part(in Re, lane), Part(in Im, lane));

        [MethodImpl(Inline)]
        set => (Part(in Re, lane), Part(in Im, lane)) = (value.X, value.Y);
    }

    [MethodImpl(Inline)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes operator *(ComplexLanes a, RealLanes b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Inline)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) => default(ComplexLanes).Plus(a, b);

    /// <summary>this + a·b.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes Plus(ComplexLanes a, RealLanes b) => new(MultiplyAdd(a.Re, b, Re), MultiplyAdd(a.Im, b, Im));

    /// <summary>this + a·b.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes Plus(ComplexLanes a, ComplexLanes b) =>
        new(MultiplySubtract(a.Im, b.Im, MultiplyAdd(a.Re, b.Re, Re)), MultiplyAdd(a.Im, b.Re, MultiplyAdd(a.Re, b.Im, Im)));

    /// <summary>this − a·b.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes Minus(ComplexLanes a, ComplexLanes b) =>
        new(
            MultiplyAdd(a.Im, b.Im, MultiplySubtract(a.Re, b.Re, Re)),
            MultiplySubtract(a.Im, b.Re, MultiplySubtract(a.Re, b.Im, Im)));

    /// <summary>this + a*·b.</summary>
    [MethodImpl(Inline)]
    public readonly ComplexLanes PlusConjugate(ComplexLanes a, ComplexLanes b) =>
        new(MultiplyAdd(a.Im, b.Im, MultiplyAdd(a.Re, b.Re, Re)), MultiplySubtract(a.Im, b.Re, MultiplyAdd(a.Re, b.Im, Im)));

    /// <summary>Writes each lane's value in turn.</summary>
    [MethodImpl(Inline)]
    public readonly void CopyTo(Span<Vector2> values)
    {
        var pairs = MemoryMarshal.Cast<Vector2, Vector<ulong>>(values);
        Vector<uint> re = Vector.AsVectorUInt32(Re), im = Vector.AsVectorUInt32(Im);
        pairs[0] = Vector.WidenLower(re) | (Vector.WidenLower(im) << 32);
        pairs[1] = Vector.WidenUpper(re) | (Vector.WidenUpper(im) << 32);
    }

    /// <summary>The real part of this*·other.</summary>
    [MethodImpl(Inline)]
    public readonly RealLanes Dot(ComplexLanes other) => MultiplyAdd(Re, other.Re, Im * other.Im);

    [MethodImpl(Inline)]
    private static ref float Part(ref readonly RealLanes lanes, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<RealLanes, float>(ref Unsafe.AsRef(in lanes)), lane);
}
