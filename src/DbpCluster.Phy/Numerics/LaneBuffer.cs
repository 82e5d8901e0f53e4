using System.Runtime.CompilerServices;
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
    private readonly int _length;

    public LaneBuffer(int length)
    {
        _length = length;
        var count = checked(length * (Unsafe.SizeOf<T>() / sizeof(float)));
        _floats = GC.AllocateArray<float>(count + (CacheLine / sizeof(float)), pinned: true);
        _start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_floats, 0) & (CacheLine - 1)) / sizeof(float);
    }

    public Span<float> Floats => MemoryMarshal.Cast<T, float>(Span);

    public Span<T> Span
    {
        [MethodImpl(Lanes.Inline)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<float, T>(ref _floats[_start]), _length);
    }
}
