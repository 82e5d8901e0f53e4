using System.Numerics;
using System.Runtime.CompilerServices;

namespace DbpCluster.Arrays.Storage;

/// <summary>A way to store a real number, named as NumPy names it.</summary>
internal abstract class NumberType(char kind, int size)
{
    private const int PageBits = 20;

    private static readonly NumberType[] All =
    [
        new Of<Half>('f'), new Of<float>('f'), new Of<double>('f'),
        new Of<sbyte>('i'), new Of<short>('i'), new Of<int>('i'), new Of<long>('i'),
        new Of<byte>('u'), new Of<ushort>('u'), new Of<uint>('u'), new Of<ulong>('u'),
    ];

    /// <summary>'f', 'i' or 'u'.</summary>
    public char Kind { get; } = kind;

    public int Size { get; } = size;

    public string Name => Kind switch { 'f' => "float", 'i' => "int", _ => "uint" } + (8 * Size);

    public string ComplexName => Kind == 'f' ? $"complex{16 * Size}" : $"complex {Name}";

    public static NumberType? Find(char kind, long size) => All.FirstOrDefault(type => type.Kind == kind && type.Size == size);

    /// <summary>Takes memory a page at a time, so a count that the stream cannot honour costs nothing.</summary>
    public Numbers Read(Stream stream, int count, bool bigEndian)
    {
        var pages = new List<byte[]>();
        for (var left = (long)count * Size; left > 0; left -= pages[^1].Length)
        {
            pages.Add(GC.AllocateUninitializedArray<byte>((int)Math.Min(left, 1 << PageBits)));
            stream.ReadExactly(pages[^1]);
            ToMachineOrder(pages[^1], 0, Size, bigEndian);
        }

        return Over([.. pages], PageBits, 0, Size);
    }

    /// <summary>One field of each of the records in <paramref name="bytes"/>, which are taken over and not copied.</summary>
    public Numbers Field(byte[] bytes, int offset, int recordBytes, bool bigEndian)
    {
        ToMachineOrder(bytes, offset, recordBytes, bigEndian);
        return Over([bytes], pageBits: 31, offset, recordBytes);
    }

    protected abstract Numbers Over(byte[][] pages, int pageBits, int start, int step);

    private void ToMachineOrder(Span<byte> bytes, int start, int step, bool bigEndian)
    {
        for (var at = start; bigEndian == BitConverter.IsLittleEndian && at < bytes.Length; at += step)
        {
            bytes.Slice(at, Size).Reverse();
        }
    }

    private sealed class Of<T>(char kind) : NumberType(kind, Unsafe.SizeOf<T>())
        where T : unmanaged, INumberBase<T>
    {
        protected override Numbers Over(byte[][] pages, int pageBits, int start, int step) =>
            new PagedNumbers<T>(pages, pageBits, start, step);
    }
}
