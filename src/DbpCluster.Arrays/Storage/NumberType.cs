using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DbpCluster.Arrays.Storage;

/// <summary>A way to store a real number, named as NumPy names it.</summary>
internal abstract class NumberType(char kind, int size)
{
    public const int PageBits = 17;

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
    public abstract Numbers Read(Stream stream, int count, bool bigEndian);

    private sealed class Of<T>(char kind) : NumberType(kind, Unsafe.SizeOf<T>())
        where T : unmanaged, INumberBase<T>
    {
        public override Numbers Read(Stream stream, int count, bool bigEndian)
        {
            var pages = new List<T[]>();
            for (var left = count; left > 0; left -= pages[^1].Length)
            {
                pages.Add(GC.AllocateUninitializedArray<T>(Math.Min(left, 1 << PageBits)));
                var bytes = MemoryMarshal.AsBytes(pages[^1].AsSpan());
                stream.ReadExactly(bytes);
                for (var at = 0; bigEndian == BitConverter.IsLittleEndian && at < bytes.Length; at += Size)
                {
                    bytes.Slice(at, Size).Reverse();
                }
            }

            return new PagedNumbers<T>([.. pages], PageBits);
        }
    }
}
