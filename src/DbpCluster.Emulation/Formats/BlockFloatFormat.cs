using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>Block floating point: 24 mantissas of W bits behind an exponent byte, the size of an O-RAN fronthaul block.</summary>
/// <remarks>A series' last block may be shorter. A series that cannot be negative spends no bit on a sign.</remarks>
internal sealed class BlockFloatFormat(int width) : NumberFormat($"bfp{width}")
{
    private const int Block = 24;

    public override double BytesPerReal => (double)BlockSize(Block) / Block;

    // A block's range is about three times its RMS, and rounding errs by a step over √12.
    public override float RelativeError => 0.9f / (1 << (width - 1));

    public override int SizeOf(int count) => (count / Block * BlockSize(Block)) + (count % Block == 0 ? 0 : BlockSize(count % Block));

    [MethodImpl(Lanes.Kernel)]
    public override int Encode(Span<float> values, bool nonNegative, Span<byte> bytes)
    {
        int magnitudeBits = nonNegative ? width : width - 1, clipped = 0, at = 0;
        for (var start = 0; start < values.Length; start += Block)
        {
            var block = values.Slice(start, Math.Min(Block, values.Length - start));
            var largest = Saturate(block, ref clipped);
            var exponent = Math.Max(ExponentOf(largest) + 1 - magnitudeBits, -126);
            exponent += MathF.Round(largest * PowerOfTwo(-exponent)) >= 1 << magnitudeBits ? 1 : 0;
            bytes[at++] = (byte)exponent;
            var (scale, pending, pendingBits) = (PowerOfTwo(-exponent), 0u, 0);
            foreach (var value in block)
            {
                var mantissa = float.ConvertToIntegerNative<int>(MathF.Round(value * scale));
                if (nonNegative && mantissa <= 0)
                {
                    (mantissa, clipped) = (0, clipped + (value == 0 ? 0 : 1));
                }

                pending |= (uint)(mantissa & ((1 << width) - 1)) << pendingBits;
                for (pendingBits += width; pendingBits >= 8; pendingBits -= 8, pending >>= 8)
                {
                    bytes[at++] = (byte)pending;
                }
            }

            if (pendingBits > 0)
            {
                bytes[at++] = (byte)pending;
            }
        }

        return clipped;
    }

    [MethodImpl(Lanes.Kernel)]
    public override void Decode(ReadOnlySpan<byte> bytes, bool nonNegative, Span<float> values)
    {
        int at = 0, sign = nonNegative ? 0 : 1 << (width - 1);
        for (var start = 0; start < values.Length; start += Block)
        {
            var (scale, pending, pendingBits) = (PowerOfTwo((sbyte)bytes[at++]), 0, 0);
            foreach (ref var value in values.Slice(start, Math.Min(Block, values.Length - start)))
            {
                for (; pendingBits < width; pendingBits += 8)
                {
                    pending |= bytes[at++] << pendingBits;
                }

                value = (((pending & ((1 << width) - 1)) ^ sign) - sign) * scale;
                (pending, pendingBits) = (pending >> width, pendingBits - width);
            }
        }
    }

    private int BlockSize(int count) => 1 + (((count * width) + 7) / 8);
}
