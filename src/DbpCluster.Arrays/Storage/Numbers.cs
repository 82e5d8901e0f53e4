using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DbpCluster.Arrays.Storage;

/// <summary>A run of real numbers, in whatever precision they were stored.</summary>
internal abstract class Numbers
{
    public abstract double this[int index] { get; }

    /// <summary>Every other number, from <paramref name="first"/> on: one part of interleaved complex values.</summary>
    public virtual Numbers EveryOther(int first) => Rearranged(index => (2 * index) + first);

    /// <summary>Copies numbers that lie a stride apart into the even places: one part of complex values.</summary>
    public virtual void CopyToEveryOther(int first, int stride, Span<double> destination)
    {
        for (var i = 0; i < destination.Length; i += 2, first += stride)
        {
            destination[i] = this[first];
        }
    }

    public Numbers Rearranged(Func<int, int> sourceIndex) => new View(this, sourceIndex);

    private sealed class View(Numbers source, Func<int, int> sourceIndex) : Numbers
    {
        public override double this[int index] => source[sourceIndex(index)];
    }
}

/// <summary>Numbers <paramref name="step"/> bytes apart, in pages of 2^<paramref name="pageBits"/> bytes.</summary>
internal sealed class PagedNumbers<T>(byte[][] pages, int pageBits, int start, int step) : Numbers
    where T : unmanaged, INumberBase<T>
{
    private readonly int _mask = (int)((1L << pageBits) - 1);

    public override double this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var position = start + (index * step);
            return double.CreateTruncating(MemoryMarshal.Read<T>(pages[position >> pageBits].AsSpan(position & _mask)));
        }
    }

    // The same loop, but here the indexer is inlined.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void CopyToEveryOther(int first, int stride, Span<double> destination)
    {
        for (var i = 0; i < destination.Length; i += 2, first += stride)
        {
            destination[i] = this[first];
        }
    }

    public override Numbers EveryOther(int first) => new PagedNumbers<T>(pages, pageBits, start + (first * step), 2 * step);
}
