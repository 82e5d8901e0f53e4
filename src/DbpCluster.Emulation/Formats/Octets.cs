using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DbpCluster.Phy.Numerics;

namespace DbpCluster.Emulation.Formats;

/// <summary>Packs eight whole numbers of W bits into W bytes, the first one lowest, and unpacks them. W is 4 to 16.</summary>
internal readonly struct Octets
{
    public const int Count = 8;

    /// <summary>How far from an octet's first byte they may read and write.</summary>
    public const int Reach = 16;

    private readonly int _width;
    private readonly Vector256<ulong> _first;
    private readonly Vector256<ulong> _second;
    private readonly Vector256<byte> _bytesOfEach;
    private readonly Vector256<int> _toTop;

    public Octets(int width)
    {
        _width = width;
        _first = Vector256.Create((1UL << width) - 1);
        _second = _first << width;

        // Each number lies within the four bytes from its first on. Any that are past the last hold none of its bits.
        int[] firstBits = [.. Enumerable.Range(0, Count).Select(number => number * width)];
        var places = firstBits.SelectMany(bit => Enumerable.Range(bit / 8, 4)).Select(at => (byte)Math.Min(at, Reach - 1));
        _bytesOfEach = Vector256.Create(places.ToArray());
        _toTop = Vector256.Create(Array.ConvertAll(firstBits, bit => 1 << (32 - width - (bit % 8))));
    }

    [MethodImpl(Lanes.Inline)]
    public void Pack(Vector256<int> numbers, ref byte bytes)
    {
        // Neighbours are joined in pairs, and those in fours. The second four start within a byte where W is odd.
        var pairs = (numbers.AsUInt64() & _first) | ((numbers.AsUInt64() >>> (32 - _width)) & _second);
        var fours = pairs | (Vector256.Shuffle(pairs, Vector256.Create(1UL, 0, 3, 2)) << (2 * _width));
        ulong low = fours[0], high = fours[2];
        high = (_width & 1) == 0 ? high : (high << 4) | (low >> (4 * (_width - 1)));
        Unsafe.WriteUnaligned(ref bytes, low);
        Unsafe.WriteUnaligned(ref Unsafe.Add(ref bytes, _width >> 1), high);
    }

    /// <summary>With their highest bits taken as signs.</summary>
    [MethodImpl(Lanes.Inline)]
    public Vector256<int> Unpack(ref byte bytes)
    {
        var all = Vector128.LoadUnsafe(ref bytes);
        var spread = Vector256.Create(
            Vector128.ShuffleNative(all, _bytesOfEach.GetLower()), Vector128.ShuffleNative(all, _bytesOfEach.GetUpper()));
        return (spread.AsInt32() * _toTop) >> (32 - _width);
    }
}
