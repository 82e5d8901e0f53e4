using System.Collections;

namespace DbpCluster.Plain;

/// <summary>Block floating point, value by value and bit by bit. Tests compare BlockFloatFormat with it.</summary>
internal static class PlainBlockFloat
{
    public static byte[] Encode(float[] values, int width, bool nonNegative) =>
        [.. values.Chunk(24).SelectMany(block => EncodeBlock(block, width, nonNegative ? width : width - 1))];

    private static byte[] EncodeBlock(float[] block, int width, int magnitudeBits)
    {
        // The least exponent at which the largest value, rounded, fits the mantissa.
        var exponent = Enumerable.Range(-126, 254)
            .First(power => Math.ScaleB(block.Max(Math.Abs), -power) < (1 << magnitudeBits) - 0.5);
        var mantissas = block.Select(value => (int)Math.Round(Math.ScaleB(value, -exponent)));
        bool[] bits =
            [.. mantissas.SelectMany(mantissa => Enumerable.Range(0, width).Select(bit => ((mantissa >> bit) & 1) == 1))];
        var bytes = new byte[1 + ((bits.Length + 7) / 8)];
        bytes[0] = (byte)exponent;
        new BitArray(bits).CopyTo(bytes, 1);
        return bytes;
    }
}
