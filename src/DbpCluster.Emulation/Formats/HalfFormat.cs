using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>IEEE half precision, behind one exponent byte a series that puts its largest value just under the format's.</summary>
/// <remarks>
/// Whole registers are converted at once, and the rest by <see cref="Half"/>. Both ways give the same bits. With the library
/// System.Numerics.Tensors, a long series took over twice as long.
/// </remarks>
internal sealed class HalfFormat() : NumberFormat("f16")
{
    private const int TopExponent = 14;

    // A float has so many more bits of mantissa than a half, and its exponent has so much more bias.
    private const int ExtraBits = 13;
    private const int ExtraBias = 112;
    private const float LeastNormal = 1f / (1 << 14);

    public override double BytesPerReal => 2;

    public override float RelativeError => 1f / 4096;

    public override int SizeOf(int count) => 1 + (2 * count);

    [MethodImpl(Lanes.Kernel)]
    public override int Encode(Span<float> values, bool nonNegative, Span<byte> bytes)
    {
        var clipped = 0;
        var exponent = Math.Max(ExponentOf(Saturate(values, ref clipped)) - TopExponent, -126);
        bytes[0] = (byte)exponent;
        var halves = MemoryMarshal.Cast<byte, Half>(bytes[1..]);
        var scale = PowerOfTwo(-exponent);
        var pairs = MemoryMarshal.Cast<Half, Vector<short>>(halves);
        var registers = Lanes.In(values);
        var lost = Vector<int>.Zero;
        for (var i = 0; i < pairs.Length; i++)
        {
            Vector<float> first = registers[2 * i], second = registers[(2 * i) + 1];
            Vector<int> low = ToHalves(first * scale), high = ToHalves(second * scale);
            pairs[i] = Vector.Narrow(low, high);
            lost -= nonNegative ? BecameZero(first, low) + BecameZero(second, high) : default;
        }

        clipped += Vector.Sum(lost);
        for (var i = pairs.Length * Vector<short>.Count; i < values.Length; i++)
        {
            halves[i] = (Half)(values[i] * scale);
            clipped += nonNegative && values[i] > 0 && BitConverter.HalfToInt16Bits(halves[i]) == 0 ? 1 : 0;
        }

        return clipped;
    }

    [MethodImpl(Lanes.Kernel)]
    public override void Decode(ReadOnlySpan<byte> bytes, bool nonNegative, Span<float> values)
    {
        var halves = MemoryMarshal.Cast<byte, Half>(bytes[1..]);
        var scale = PowerOfTwo((sbyte)bytes[0]);
        var pairs = MemoryMarshal.Cast<Half, Vector<short>>(halves);
        var registers = Lanes.In(values);
        for (var i = 0; i < pairs.Length; i++)
        {
            Vector.Widen(pairs[i], out var low, out var high);
            (registers[2 * i], registers[(2 * i) + 1]) = (FromHalves(low) * scale, FromHalves(high) * scale);
        }

        for (var i = pairs.Length * Vector<short>.Count; i < values.Length; i++)
        {
            values[i] = (float)halves[i] * scale;
        }
    }

    /// <summary>The bits of the nearest halves, for values within their range.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector<int> ToHalves(Vector<float> values)
    {
        // Adding 2^13 times the value's power of two rounds it as a half would be, and leaves its steps in the low bits.
        var size = Vector.Abs(values);
        var power = Vector.AsVectorInt32(Lanes.Max(size, Lanes.Of(LeastNormal)) & Lanes.Of(float.PositiveInfinity));
        var rounder = power + new Vector<int>(ExtraBits << 23);
        var steps = Vector.AsVectorInt32(size + Vector.AsVectorSingle(rounder)) - rounder;
        var sign = (Vector.AsVectorInt32(values) >> 16) & new Vector<int>(short.MinValue);
        return (steps + (power >> ExtraBits) - new Vector<int>((ExtraBias + 1) << 10)) | sign;
    }

    /// <summary>The values of finite halves, each widened with its sign.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Vector<float> FromHalves(Vector<int> halves) =>
        Vector.AsVectorSingle((halves << ExtraBits) & new Vector<int>(unchecked((int)0x8FFFFFFF))) * PowerOfTwo(ExtraBias);

    [MethodImpl(Lanes.Inline)]
    private static Vector<int> BecameZero(Vector<float> values, Vector<int> halves) =>
        Vector.GreaterThan(values, default) & Vector.Equals(halves, default);
}
