using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Structures;

/// <summary>The classes of HDF5's types, by their numbers in a file.</summary>
internal enum TypeClass
{
    Integer,
    Float,
    Time,
    String,
    BitField,
    Opaque,
    Compound,
    Reference,
    Enumeration,
    VariableLength,
    Array,
    Complex,
}

/// <summary>The type of a dataset's or an attribute's elements.</summary>
internal sealed record Datatype(TypeClass Class, int Size)
{
    /// <summary>Where the type is a real or complex number that can be read, how it is stored.</summary>
    public ElementType? Element { get; private init; }

    public bool IsText { get; private init; }

    /// <summary>Whether an element is the address of an object's header.</summary>
    public bool IsObjectReference { get; private init; }

    public IReadOnlyList<string> Members { get; private init; } = [];

    public static Datatype Parse(Hdf5Bytes message, int depth = 0)
    {
        var (first, bits, size) = (message.Byte(), (int)message.Number(3), message.Number(4));
        Damage.Unless(size is > 0 and <= int.MaxValue && depth < Limits.Nesting, "an HDF5 type has an impossible size or depth");
        var version = Hdf5File.Known(first >> 4, 5, "types");
        var type = new Datatype((TypeClass)(first & 0xF), (int)size);
        switch (type.Class)
        {
            case TypeClass.Integer or TypeClass.BitField:
                // An unsigned number may leave its upper bits unused, since they are zero.
                var (offset, precision, isSigned) = (message.Short(), message.Short(), (bits & 8) != 0);
                return offset == 0 && (precision == 8 * size || !isSigned) ? type.Number(isSigned ? 'i' : 'u', bits) : type;
            case TypeClass.Float:
                const int VaxOrder = 0x40;
                var (mantissaBits, bias) = (message.Skip(7).Byte(), message.Number(4));
                var isIeee = (size, mantissaBits, bias) is (2, 10, 15) or (4, 23, 127) or (8, 52, 1023) && (bits & VaxOrder) == 0;
                return isIeee ? type.Number('f', bits) : type;
            case TypeClass.Complex:
                const int PolarForms = 6;
                return Inner().Element is { IsComplex: false } part && (bits & PolarForms) == 0 && 2 * part.Bytes == size
                    ? type with { Element = ElementType.Interleaved(part.Real) }
                    : type;
            case TypeClass.Compound:
                var members = Enumerable.Range(0, bits & 0xFFFF).Select(_ => Member()).ToList();
                var names = members.ConvertAll(member => member.Name);
                return type with { Element = ElementType.OfRecord(type.Size, members), Members = names };
            case TypeClass.Enumeration:
                // h5py stores booleans so.
                var stored = Inner();
                for (var name = 0; name < (bits & 0xFFFF); name++)
                {
                    message.Name(version < 3 ? 8 : 1);
                }

                message.Skip((long)(bits & 0xFFFF) * stored.Size);
                return stored.Size == size ? type with { Element = stored.Element } : type;
            case TypeClass.String:
                return type with { IsText = true };
            case TypeClass.VariableLength:
                Inner();
                return type with { IsText = (bits & 0xF) == 1 };
            case TypeClass.Reference:
                return type with { IsObjectReference = (bits & 0xF) == 0 };
            case TypeClass.Array:
                var rank = message.Byte();
                message.Skip(version < 3 ? 3 + (8 * rank) : 4 * rank);
                Inner();
                return type;
            case TypeClass.Opaque or TypeClass.Time:
                message.Skip(type.Class == TypeClass.Time ? 2 : bits & 0xFF);
                return type;
            default:
                throw new NotSupportedException($"HDF5's type class {first & 0xF}");
        }

        Datatype Inner() => Parse(message, depth + 1);

        (string Name, ElementPart? Part) Member()
        {
            var name = message.Name(version < 3 ? 8 : 1);
            var start = (int)message.Number(version < 3 ? 4 : Hdf5Bytes.BytesFor(size));
            var isArray = version == 1 && message.Part(28).Byte() > 0;
            return (name,
                Inner().Element is { IsComplex: false } number && !isArray ? number.Real with { Offset = start } : null);
        }
    }

    /// <summary>The text in an element, or null if this type is not text.</summary>
    public string? TextOf(Hdf5File file, Hdf5Bytes element)
    {
        if (!IsText || Class == TypeClass.String)
        {
            return IsText ? element.Text(Size) : null;
        }

        // Text of variable length is one object of a collection in the global heap.
        var (length, address, index) = (element.Number(4), element.Address(), element.Number(4));
        if (length == 0)
        {
            return "";
        }

        var headerBytes = (8 + file.LengthBytes + 7) / 8 * 8;
        var objects = file.Read(address, file.Read(address, headerBytes).Signed("GCOL").Skip(4).Length()).Skip(headerBytes);
        while (objects.Part(headerBytes) is var header && header.Short() != index)
        {
            objects.Skip((header.Skip(6).Length() + 7) / 8 * 8);
        }

        return objects.Text(length);
    }

    private Datatype Number(char kind, int bits) => NumberType.Find(kind, Size) is { } number
        ? this with { Element = new ElementType(Size, new ElementPart(number, 0, BigEndian: (bits & 1) != 0), null) }
        : this;
}
