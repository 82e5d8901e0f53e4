using System.Runtime.InteropServices;

namespace DbpCluster.Phy.Numerics;

/// <summary>Zeroed scratch memory that starts on a cache line, so that no SIMD load straddles two.</summary>
/// <typeparam name="T">Lanes of real or complex values.</typeparam>
internal readonly struct LaneBuffer<T>
    where T : struct
{
    private const int CacheLine = 64;
    private readonly float[] _floats;
    private readonly int _start;
    private readonly int _count;

    public LaneBuffer(int length)
    {
        _count = checked(length * (System.Runtime.CompilerServices.Unsafe.SizeOf<T>() / sizeof(float)));
        _floats = GC.AllocateArray<float>(_count + (CacheLine / sizeof(float)), pinned: true);
        _start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_floats, 0) & (CacheLine - 1)) / sizeof(float);
    }

    public Span<float> Floats => _floats.AsSpan(_start, _count);

    public Span<T> Span => MemoryMarshal.Cast<float, T>(Floats);
}
