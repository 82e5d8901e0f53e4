using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>A cyclic redundancy check of TS 38.212 5.1, on bits that are held one to a byte.</summary>
/// <param name="Length">Its parity bits.</param>
/// <param name="Polynomial">The generator without its highest term.</param>
internal sealed record Crc(int Length, uint Polynomial)
{
    // What each byte at the remainder's top leaves after eight steps.
    private readonly int[] _ofBytes =
        [.. Enumerable.Range(0, 256).Select(top => Divide(top << 24, new byte[8], (int)(Polynomial << (32 - Length))))];

    public static Crc None { get; } = new(0, 0);

    public static Crc Of16 { get; } = new(16, 0x1021);

    public static Crc Of24A { get; } = new(24, 0x864CFB);

    public static Crc Of24B { get; } = new(24, 0x800063);

    /// <summary>Whether the last <see cref="Length"/> bits are the parity of the others.</summary>
    public bool Holds(ReadOnlySpan<byte> block) => RemainderOf(block) == 0;

    /// <summary>Writes the parity of the leading bits into the last <see cref="Length"/> places.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Attach(Span<byte> block)
    {
        if (Length == 0)
        {
            return;
        }

        var remainder = RemainderOf(block[..^Length]);
        foreach (ref var parity in block[^Length..])
        {
            (parity, remainder) = ((byte)(remainder >>> 31), remainder << 1);
        }
    }

    // The remainder lies in the word's top bits, so that a signed shift turns its highest into a mask.
    private static int Divide(int remainder, ReadOnlySpan<byte> bits, int generator)
    {
        foreach (var bit in bits)
        {
            remainder = (remainder << 1) ^ (((remainder >> 31) ^ -bit) & generator);
        }

        return remainder;
    }

    [MethodImpl(Lanes.Kernel)]
    private int RemainderOf(ReadOnlySpan<byte> bits)
    {
        var (remainder, table) = (0, _ofBytes);
        foreach (var eight in MemoryMarshal.Cast<byte, ulong>(bits))
        {
            // The product gathers the eight bits in its top byte, the first one highest.
            remainder = (remainder << 8) ^ table[(remainder >>> 24) ^ (int)((eight * 0x8040201008040201) >> 56)];
        }

        return Divide(remainder, bits[(bits.Length / 8 * 8)..], (int)(Polynomial << (32 - Length)));
    }
}
