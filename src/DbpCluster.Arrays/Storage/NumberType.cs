using System.Numerics;
using System.Runtime.CompilerServices;

namespace DbpCluster.Arrays.Storage;

/// <summary>A way to store a real number, named as NumPy names it.</summary>
internal abstract class NumberType(char kind, int size)
{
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

    public static NumberType? Named(string name) =>
        All.FirstOrDefault(type => type.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The number at that offset in each of the records.</summary>
    public abstract Numbers Field(Records records, int offset, bool bigEndian);

    private sealed class Of<T>(char kind) : NumberType(kind, Unsafe.SizeOf<T>())
        where T : unmanaged, INumberBase<T>
    {
        public override Numbers Field(Records records, int offset, bool bigEndian) =>
            new RecordField<T>(records, offset, bigEndian);
    }
}
