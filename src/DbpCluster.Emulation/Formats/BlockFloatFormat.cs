using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>Block floating point: 24 mantissas of W bits behind an exponent byte, the size of an O-RAN fronthaul block.</summary>
/// <remarks>
/// A series' last block may be shorter. A series that cannot be negative spends no bit on a sign. The tests' PlainBlockFloat
/// is the same in scalars.
/// </remarks>
internal sealed class BlockFloatFormat(int width) : NumberFormat($"bfp{width}")
{
    private const int Block = 3 * Octets.Count;

    private readonly Octets _octets = new(width);

    /// <summary>W.</summary>
    public int Width => width;

    public override double BytesPerReal => (double)BlockSize(Block) / Block;

    // A block's range is about three times its RMS, and rounding errs by a step over √12.
    public override float RelativeError => 0.9f / (1 << (width - 1));

    public override int SizeOf(int count) => (count / Block * BlockSize(Block)) + (count % Block == 0 ? 0 : BlockSize(count % Block));

    [MethodImpl(Lanes.Kernel)]
    public override int Encode(Span<float> values, bool nonNegative, Span<byte> bytes)
    {
        var clipped = 0;
        Saturate(values, ref clipped);
        var (direct, size) = (DirectBlocks(values.Length), BlockSize(Block));
        clipped += EncodeBlocks(values[..(direct * Block)], nonNegative, bytes);

        // The last few blocks are filled up with zeros, and have room behind them.
        Span<float> rest = stackalloc float[Block * (((values.Length + Block - 1) / Block) - direct)];
        Span<byte> room = stackalloc byte[(rest.Length / Block * size) + Octets.Reach];
        values[(direct * Block)..].CopyTo(rest);
        clipped += EncodeBlocks(rest, nonNegative, room);
        room[..(SizeOf(values.Length) - (direct * size))].CopyTo(bytes[(direct * size)..]);
        return clipped;
    }

    [MethodImpl(Lanes.Kernel)]
    public override void Decode(ReadOnlySpan<byte> bytes, bool nonNegative, Span<float> values)
    {
        var (direct, size) = (DirectBlocks(values.Length), BlockSize(Block));
        DecodeBlocks(bytes, nonNegative, values[..(direct * Block)]);

        Span<float> rest = stackalloc float[Block * (((values.Length + Block - 1) / Block) - direct)];
        Span<byte> room = stackalloc byte[(rest.Length / Block * size) + Octets.Reach];
        bytes[(direct * size)..SizeOf(values.Length)].CopyTo(room);
        DecodeBlocks(room, nonNegative, rest);
        rest[..(values.Length - (direct * Block))].CopyTo(values[(direct * Block)..]);
    }

    [MethodImpl(Lanes.Inline)]
    private static float Largest(Vector256<float> values)
    {
        var four = Vector128.MaxNative(values.GetLower(), values.GetUpper());
        var two = Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return float.MaxNative(two[0], two[1]);
    }

    /// <summary>The blocks that have enough of the series' bytes behind them to be read and written in whole words.</summary>
    private int DirectBlocks(int count) => Math.Min(Math.Max(SizeOf(count) - Octets.Reach, 0) / BlockSize(Block), count / Block);

    [MethodImpl(Lanes.Loop)]
    private int EncodeBlocks(ReadOnlySpan<float> values, bool nonNegative, Span<byte> bytes)
    {
        var (octets, bits, magnitudeBits) = (_octets, width, nonNegative ? width : width - 1);
        var registers = MemoryMarshal.Cast<float, Vector256<float>>(values);
        var lost = Vector256<int>.Zero;
        for (int i = 0, at = 0; i + 2 < registers.Length; i += 3, at += 1 + (3 * bits))
        {
            // The exponent is the least at which the largest value, rounded, fits the mantissa.
            var larger = Vector256.MaxNative(Vector256.Abs(registers[i]), Vector256.Abs(registers[i + 1]));
            var largest = Largest(Vector256.MaxNative(larger, Vector256.Abs(registers[i + 2])));
            var rounded = BitConverter.SingleToInt32Bits(largest) + (1 << (23 - magnitudeBits));
            var exponent = Math.Max((rounded >> 23) - 126 - magnitudeBits, -126);
            var block = bytes.Slice(at, 1 + (3 * bits) + Octets.Reach);
            var scale = Vector256.Create(PowerOfTwo(-exponent));
            block[0] = (byte)exponent;
            for (var part = 0; part < 3; part++)
            {
                var mantissas = Vector256.ConvertToInt32Native(Vector256.Round(registers[i + part] * scale));
                if (nonNegative)
                {
                    mantissas = Vector256.Max(mantissas, default);
                    var wasZero = Vector256.Equals(registers[i + part], default).AsInt32();
                    lost -= Vector256.AndNot(Vector256.Equals(mantissas, default), wasZero);
                }

                octets.Pack(mantissas, ref Unsafe.Add(ref block[1], part * bits));
            }
        }

        return Vector256.Sum(lost);
    }

    [MethodImpl(Lanes.Loop)]
    private void DecodeBlocks(ReadOnlySpan<byte> bytes, bool nonNegative, Span<float> values)
    {
        var (octets, bits) = (_octets, width);
        var registers = MemoryMarshal.Cast<float, Vector256<float>>(values);
        var kept = Vector256.Create(nonNegative ? (1 << bits) - 1 : -1);
        for (int i = 0, at = 0; i + 2 < registers.Length; i += 3, at += 1 + (3 * bits))
        {
            var block = bytes.Slice(at, 1 + (3 * bits) + Octets.Reach);
            var scale = Vector256.Create(PowerOfTwo((sbyte)block[0]));
            for (var part = 0; part < 3; part++)
            {
                var mantissas = octets.Unpack(ref Unsafe.Add(ref MemoryMarshal.GetReference(block), 1 + (part * bits)));
                registers[i + part] = Vector256.ConvertToSingle(mantissas & kept) * scale;
            }
        }
    }

    private int BlockSize(int count) => 1 + (((count * width) + 7) / 8);
}
