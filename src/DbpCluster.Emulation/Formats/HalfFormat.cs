using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>IEEE half precision, behind one exponent byte a series that puts its largest value just under the format's.</summary>
internal sealed class HalfFormat() : NumberFormat("f16")
{
    private const int TopExponent = 14;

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
        for (var i = 0; i < values.Length; i++)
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
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = (float)halves[i] * scale;
        }
    }
}
