using System.Runtime.CompilerServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>A cyclic redundancy check of TS 38.212 5.1, on bits that are held one to a byte.</summary>
/// <param name="Length">Its parity bits.</param>
/// <param name="Polynomial">The generator without its highest term.</param>
internal readonly record struct Crc(int Length, uint Polynomial)
{
    public static Crc None => default;

    public static Crc Of16 => new(16, 0x1021);

    public static Crc Of24A => new(24, 0x864CFB);

    public static Crc Of24B => new(24, 0x800063);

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

    // It lies in the word's top bits, so that a signed shift turns its highest into a mask.
    [MethodImpl(Lanes.Kernel)]
    private int RemainderOf(ReadOnlySpan<byte> bits)
    {
        var (remainder, generator) = (0, (int)(Polynomial << (32 - Length)));
        foreach (var bit in bits)
        {
            remainder = (remainder << 1) ^ (((remainder >> 31) ^ -bit) & generator);
        }

        return remainder;
    }
}
