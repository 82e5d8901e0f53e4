using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>How a series of reals of like scale is written on a link.</summary>
internal abstract class NumberFormat(string name)
{
    public static NumberFormat F32 { get; } = new SingleFormat();

    public static IReadOnlyList<NumberFormat> All { get; } =
        [F32, new HalfFormat(), .. Enumerable.Range(4, 13).Select(width => new BlockFloatFormat(width))];

    public string Name { get; } = name;

    /// <summary>Bytes a real, by formula: in a long series.</summary>
    public abstract double BytesPerReal { get; }

    /// <summary>About the RMS error that it adds to Gaussian values, as a share of their RMS.</summary>
    public abstract float RelativeError { get; }

    /// <summary>Whether its bytes are the floats themselves, so that they can be read and written in place.</summary>
    public virtual bool IsVerbatim => false;

    public static NumberFormat Named(string name) => All.First(format => format.Name == name);

    /// <summary>The bytes that so many values take.</summary>
    public abstract int SizeOf(int count);

    /// <summary>Writes the values, which it may change. Returns how many of them the format could not hold.</summary>
    /// <remarks>
    /// Those are values beyond its range, and values of a <paramref name="nonNegative"/> series that became zero,
    /// since a precision of zero is a lost belief.
    /// </remarks>
    public abstract int Encode(Span<float> values, bool nonNegative, Span<byte> bytes);

    public abstract void Decode(ReadOnlySpan<byte> bytes, bool nonNegative, Span<float> values);

    public override string ToString() => Name;

    /// <summary>Brings the values into the range of the scaled formats, counting those that were outside. Returns the largest.</summary>
    [MethodImpl(Lanes.Kernel)]
    protected static float Saturate(Span<float> values, ref int clipped)
    {
        const float Bound = 1e37f;

        // As whole numbers, the bits of magnitudes are in their order, with the infinities and then NaN above all others.
        var registers = Lanes.In(values);
        var tops = Vector<int>.Zero;
        foreach (var register in registers)
        {
            tops = Vector.Max(tops, Vector.AsVectorInt32(Vector.Abs(register)));
        }

        var isInRange = Vector.LessThanOrEqualAll(tops, Vector.AsVectorInt32(Lanes.Of(Bound)));
        float largest = 0;
        for (var lane = 0; isInRange && lane < Lanes.Count; lane++)
        {
            largest = float.MaxNative(largest, Vector.AsVectorSingle(tops)[lane]);
        }

        foreach (ref var value in isInRange ? values[(registers.Length * Lanes.Count)..] : values)
        {
            if (!(Math.Abs(value) <= Bound))
            {
                value = float.IsNaN(value) ? 0 : MathF.CopySign(Bound, value);
                clipped++;
            }

            largest = float.MaxNative(largest, Math.Abs(value));
        }

        return largest;
    }

    /// <summary>2^exponent, for an exponent from −126 to 127.</summary>
    [MethodImpl(Lanes.Inline)]
    protected static float PowerOfTwo(int exponent) => BitConverter.Int32BitsToSingle((Math.Clamp(exponent, -126, 127) + 127) << 23);

    /// <summary>⌊log₂ value⌋, and −127 for zero.</summary>
    [MethodImpl(Lanes.Inline)]
    protected static int ExponentOf(float value) => (BitConverter.SingleToInt32Bits(value) >> 23) - 127;

    // .NET runs only on little-endian processors, bar IBM Z, so the bytes in memory are the bytes on the link.
    private sealed class SingleFormat() : NumberFormat("f32")
    {
        public override double BytesPerReal => sizeof(float);

        public override float RelativeError => 0;

        public override bool IsVerbatim => true;

        public override int SizeOf(int count) => count * sizeof(float);

        public override int Encode(Span<float> values, bool nonNegative, Span<byte> bytes)
        {
            MemoryMarshal.AsBytes(values).CopyTo(bytes);
            return 0;
        }

        public override void Decode(ReadOnlySpan<byte> bytes, bool nonNegative, Span<float> values) =>
            bytes.CopyTo(MemoryMarshal.AsBytes(values));
    }
}
