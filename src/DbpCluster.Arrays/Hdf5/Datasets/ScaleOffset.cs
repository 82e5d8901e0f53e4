using System.Buffers.Binary;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Datasets;

/// <summary>
/// HDF5's scale-offset filter: each value as its distance from the chunk's smallest, in as few bits as that takes.
/// </summary>
internal static class ScaleOffset
{
    private const int HeaderBytes = 21;
    private const string Broken = "a scaled chunk does not unpack";

    /// <returns>The bytes written.</returns>
    public static int Unpack(ReadOnlySpan<byte> input, Span<byte> output, long[] parameters)
    {
        Damage.Unless(parameters is [_, _, _, _, 1 or 2 or 4 or 8, _, _, _, _, _, ..], Broken);
        var (digits, count, isFloat, size) = ((int)parameters[1], parameters[2], parameters[3] == 1, (int)parameters[4]);
        var (isBigEndian, hasFill, fill) = (parameters[6] == 1, parameters[7] == 1, parameters[8] | (parameters[9] << 32));
        Damage.Unless(count * size <= output.Length, FilterPipeline.Overrun);
        if (!isFloat && digits == 8 * size)
        {
            // Asked to keep every bit, the filter did nothing.
            Damage.Unless(input.TryCopyTo(output), FilterPipeline.Overrun);
            return input.Length;
        }

        Damage.Unless(input.Length >= HeaderBytes, Broken);
        var (bits, smallest) =
            (BinaryPrimitives.ReadUInt32LittleEndian(input), BinaryPrimitives.ReadInt64LittleEndian(input[5..]));
        var packed = input[HeaderBytes..];
        Damage.Unless(bits <= 8 * size && count * bits <= 8L * packed.Length, Broken);
        Span<byte> wide = stackalloc byte[sizeof(long)];
        for (var index = 0; index < count; index++)
        {
            var element = output.Slice(index * size, size);
            if (bits == 8 * size)
            {
                packed.Slice(index * size, size).CopyTo(element);
            }
            else
            {
                var distance = Bits(packed, index * bits, bits);
                var value = hasFill && distance == (1L << (int)bits) - 1 ? fill
                    : isFloat ? Unscaled(distance, smallest, digits, size)
                    : smallest + distance;
                BinaryPrimitives.WriteInt64LittleEndian(wide, value);
                wide[..size].CopyTo(element);
            }

            element[..(isBigEndian ? size : 0)].Reverse();
        }

        return (int)count * size;
    }

    /// <summary>Floating-point values count in units of their last decimal digit. Both ends are given as their bits.</summary>
    private static long Unscaled(long distance, long smallest, int digits, int size) => size == sizeof(float)
        ? BitConverter.SingleToInt32Bits((distance / MathF.Pow(10, digits)) + BitConverter.Int32BitsToSingle((int)smallest))
        : BitConverter.DoubleToInt64Bits((distance / Math.Pow(10, digits)) + BitConverter.Int64BitsToDouble(smallest));

    private static long Bits(ReadOnlySpan<byte> packed, long first, uint count)
    {
        long value = 0;
        for (var bit = first; bit < first + count; bit++)
        {
            value = (value << 1) | ((packed[(int)(bit / 8)] >> (7 - (int)(bit % 8))) & 1L);
        }

        return value;
    }
}
