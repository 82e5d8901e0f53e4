using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Phy.Coding.Ldpc;

/// <summary>The uplink's scrambling, TS 38.211 6.3.1.1, with the Gold sequence of 5.2.1.</summary>
internal static class Scrambler
{
    private const int SkippedBits = 1600;

    /// <summary>c_init for n_RNTI = the user's number plus 1, and n_ID = 1.</summary>
    public static int SeedOf(int user) => ((user + 1) << 15) + 1;

    /// <summary>Adds the sequence to bits that are held one to a byte.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void Apply(int seed, Span<byte> bits)
    {
        // Each register holds its next 31 bits, lowest first, and moves on by 8 at a time.
        var (first, second) = (1, seed);
        for (var skipped = 0; skipped < SkippedBits; skipped += 8)
        {
            NextEight();
        }

        foreach (ref var eight in MemoryMarshal.Cast<byte, ulong>(bits))
        {
            eight ^= BitSpread.Of(NextEight());
        }

        int rest = NextEight();
        foreach (ref var bit in bits[(bits.Length / 8 * 8)..])
        {
            (bit, rest) = ((byte)(bit ^ (rest & 1)), rest >> 1);
        }

        [MethodImpl(Lanes.Inline)]
        byte NextEight()
        {
            var eight = (byte)(first ^ second);
            first = (first >> 8) | ((byte)(first ^ (first >> 3)) << 23);
            second = (second >> 8) | ((byte)(second ^ (second >> 1) ^ (second >> 2) ^ (second >> 3)) << 23);
            return eight;
        }
    }
}
