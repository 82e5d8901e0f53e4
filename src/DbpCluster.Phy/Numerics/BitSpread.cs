using System.Runtime.CompilerServices;

namespace DbpCluster.Phy.Numerics;

/// <summary>Gives each of eight bits a byte of its own, the lowest first.</summary>
internal static class BitSpread
{
    private const ulong Ones = 0x0101010101010101;

    // Byte b keeps bit b of eight copies, and the addition carries that to the byte's top.
    [MethodImpl(Lanes.Inline)]
    public static ulong Of(byte bits) => ((((bits * Ones) & 0x8040201008040201) + (0x7F * Ones)) >> 7) & Ones;
}
