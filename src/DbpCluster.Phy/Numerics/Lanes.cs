using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace DbpCluster.Phy.Numerics;

/// <summary>Arithmetic on every SIMD lane at once, at whatever width the processor has.</summary>
internal static class Lanes
{
    /// <summary>For hot loops: compiled at full speed on first use, since most runs are over in seconds.</summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization;

    /// <summary>For a kernel's short loop. In a method of its own it has all of AVX2's 16 registers to itself.</summary>
    public const MethodImplOptions Loop = Kernel | MethodImplOptions.NoInlining;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>A floor for divisors that are zero only where the dividend is too.</summary>
    public const float Tiny = 1e-30f;

    public const float Log2E = 1.44269504f;

    public static int Count => RealLanes.Count;

    [MethodImpl(Inline)]
    public static RealLanes Of(float value) => new(value);

    /// <summary>The first of so many values. The length is checked here, so that a hot loop need not check it.</summary>
    [MethodImpl(Inline)]
    public static ref T First<T>(ReadOnlySpan<T> values, int count) => ref MemoryMarshal.GetReference(values[..count]);

    [MethodImpl(Inline)]
    public static ref T First<T>(Span<T> values) => ref MemoryMarshal.GetReference(values);

    [MethodImpl(Inline)]
    public static ref T Next<T>(ref T value) => ref Unsafe.Add(ref value, 1);

    /// <summary>Asks for a value so many places later to be brought into the second-level cache. It need not exist.</summary>
    [MethodImpl(Inline)]
    public static unsafe void Prefetch(ref ComplexLanes value, nint later)
    {
        var address = (byte*)Unsafe.AsPointer(ref value) + (later * Unsafe.SizeOf<ComplexLanes>());
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(address);
            if (Count == 16)
            {
                Sse.Prefetch1(address + 64);
            }
        }
    }

    /// <summary>As many of these values as fill whole registers.</summary>
    [MethodImpl(Inline)]
    public static Span<RealLanes> In(Span<float> values) => MemoryMarshal.Cast<float, RealLanes>(values);

    /// <summary>a·b + c.</summary>
    [MethodImpl(Inline)]
    public static RealLanes MultiplyAdd(RealLanes a, RealLanes b, RealLanes c) => Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>c − a·b.</summary>
    [MethodImpl(Inline)]
    public static RealLanes MultiplySubtract(RealLanes a, RealLanes b, RealLanes c) =>
        // The compiler would spend an instruction on the minus sign. The result is the same either way.
        Count == 16 && Avx512F.IsSupported
            ? Avx512F.FusedMultiplyAddNegated(a.AsVector512(), b.AsVector512(), c.AsVector512()).AsVector()
        : Count == 8 && Fma.IsSupported ? Fma.MultiplyAddNegated(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector()
        : Vector.MultiplyAddEstimate(-a, b, c);

    // Vector.Max spends several instructions on NaN and signed zeros.
    [MethodImpl(Inline)]
    public static RealLanes Max(RealLanes a, RealLanes b) => Vector.MaxNative(a, b);

    [MethodImpl(Inline)]
    public static RealLanes Min(RealLanes a, RealLanes b) => Vector.MinNative(a, b);

    /// <summary><see cref="Max"/> with a bound that is not negative.</summary>
    /// <remarks>The bits then compare as whole numbers, which leaves the processor's multipliers free.</remarks>
    [MethodImpl(Inline)]
    public static RealLanes AtLeast(RealLanes value, RealLanes bound) =>
        Vector.AsVectorSingle(Vector.Max(Vector.AsVectorInt32(value), Vector.AsVectorInt32(bound)));

    /// <summary><see cref="Min"/> with a bound that is not negative.</summary>
    [MethodImpl(Inline)]
    public static RealLanes AtMost(RealLanes value, RealLanes bound) =>
        Vector.AsVectorSingle(Vector.Min(Vector.AsVectorInt32(value), Vector.AsVectorInt32(bound)));

    [MethodImpl(Inline)]
    public static RealLanes Clamp(RealLanes value, float bound) => Min(Max(value, Of(-bound)), Of(bound));

    /// <summary>The value, negated where <paramref name="sign"/> is negative.</summary>
    [MethodImpl(Inline)]
    public static RealLanes WithSignOf(RealLanes value, RealLanes sign) => value ^ (sign & Of(-0f));

    /// <summary>2^x for |x| ≤ 125, with a relative error under 4e-6.</summary>
    [MethodImpl(Inline)]
    public static RealLanes Exp2(RealLanes x)
    {
        // Adding 1.5·2^23 rounds x, and leaves the whole number in the low bits, ready to shift into an exponent.
        var shifted = x + Of(12582912f);
        var f = x - (shifted - Of(12582912f));
        var power = MultiplyAdd(f, Of(0.00958283834f), Of(0.0559064628f));
        power = MultiplyAdd(power, f, Of(0.240240991f));
        power = MultiplyAdd(power, f, Of(0.693124189f));
        power = MultiplyAdd(power, f, RealLanes.One);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(power) + (Vector.AsVectorInt32(shifted) << 23));
    }

    /// <summary>e^x for x ≤ 0, never under 2^−60.</summary>
    [MethodImpl(Inline)]
    public static RealLanes ExpOfNegative(RealLanes x) => Exp2(Max(x * Of(Log2E), Of(-60)));

    /// <summary>The natural logarithm of a positive, normal number.</summary>
    [MethodImpl(Inline)]
    public static RealLanes Log(RealLanes x)
    {
        // x = 2^exponent·m with m within √2 of 1, and ln m = 2·atanh((m − 1)/(m + 1)).
        const int BitsOfRootHalf = 0x3F3504F3;
        var exponent = (Vector.AsVectorInt32(x) - new Vector<int>(BitsOfRootHalf)) >> 23;
        var m = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (exponent << 23));
        var s = (m - RealLanes.One) / (m + RealLanes.One);
        var square = s * s;
        var series = MultiplyAdd(MultiplyAdd(MultiplyAdd(square, Of(2f / 7), Of(2f / 5)), square, Of(2f / 3)), square, Of(2));
        return MultiplyAdd(Vector.ConvertToSingle(exponent), Of(1 / Log2E), series * s);
    }

    /// <summary>e^(2πi·turns).</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes Phasor(RealLanes turns)
    {
        var angle = turns - Vector.Floor(turns + Of(0.5f));
        var size = Vector.Abs(angle);
        return new ComplexLanes(Sine(Of(0.25f) - size), WithSignOf(Sine(Min(size, Of(0.5f) - size)), angle));
    }

    [MethodImpl(Kernel)]
    public static void Add(ReadOnlySpan<RealLanes> values, Span<RealLanes> sums)
    {
        for (var i = 0; i < values.Length; i++)
        {
            sums[i] += values[i];
        }
    }

    // sin(2π·turns) for |turns| ≤ 1/4.
    [MethodImpl(Inline)]
    private static RealLanes Sine(RealLanes turns)
    {
        var square = turns * turns;
        var series = MultiplyAdd(MultiplyAdd(square, Of(39.5366162f), Of(-76.5497712f)), square, Of(81.6010036f));
        return MultiplyAdd(MultiplyAdd(series, square, Of(-41.341655f)), square, Of(6.28318516f)) * turns;
    }
}
