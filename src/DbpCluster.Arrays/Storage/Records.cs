using System.Numerics;
using System.Runtime.CompilerServices;

namespace DbpCluster.Arrays.Storage;

/// <summary>An array's elements as its file stores them. Memory is taken a page at a time, and only when data arrives.</summary>
internal sealed class Records
{
    private const int PageBytes = 1 << 20;

    private readonly byte[][] _pages;
    private readonly byte[] _blank;
    private readonly int _count;
    private readonly int _pageBits;

    /// <param name="count">The number of elements.</param>
    /// <param name="size">The bytes of each.</param>
    /// <param name="fill">The value of an element that is never read in. Zeros where it is empty.</param>
    public Records(int count, int size, ReadOnlySpan<byte> fill = default)
    {
        (_count, Size) = (count, size);
        _pageBits = BitOperations.Log2((uint)Math.Max(1, PageBytes / size));
        _blank = new byte[Math.Min(count, 1 << _pageBits) * size];
        for (var at = 0; !fill.IsEmpty && at < _blank.Length; at += size)
        {
            fill.CopyTo(_blank.AsSpan(at, size));
        }

        _pages = new byte[(count + (1L << _pageBits) - 1) >> _pageBits][];
        Array.Fill(_pages, _blank);
    }

    public int Size { get; }

    /// <summary>After <see cref="Read"/>, exactly the bytes that were read.</summary>
    public IReadOnlyList<byte[]> Pages => _pages;

    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _pages[index >> _pageBits].AsSpan((index & ((1 << _pageBits) - 1)) * Size, Size);
    }

    public static Records Read(Stream stream, int count, int size)
    {
        var records = new Records(count, size);
        records.ReadRun(stream, 0, count);
        return records;
    }

    public byte[] ToArray() => [.. _pages.SelectMany(page => page).Take(_count * Size)];

    /// <summary>Reads this many consecutive elements, of which the first has that index.</summary>
    public void ReadRun(Stream stream, int index, int count)
    {
        for (int taken; count > 0; index += taken, count -= taken)
        {
            var (page, within) = (index >> _pageBits, index & ((1 << _pageBits) - 1));
            var length = Math.Min(_count - (index - within), 1 << _pageBits);
            if (_pages[page] == _blank)
            {
                // Pinned pages are never copied, and do not raise the amount of garbage that the collector lets gather.
                _pages[page] = GC.AllocateUninitializedArray<byte>(length * Size, pinned: true);
                _blank.AsSpan(0, length * Size).CopyTo(_pages[page]);
            }

            taken = Math.Min(count, length - within);
            stream.ReadExactly(_pages[page], within * Size, taken * Size);
        }
    }
}
