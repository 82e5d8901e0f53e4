namespace DbpCluster.Arrays.Storage;

/// <summary>Where one real number lies in each element of an array.</summary>
internal sealed record ElementPart(NumberType Type, int Offset, bool BigEndian)
{
    public Numbers In(Records records) => Type.Field(records, Offset, BigEndian);
}

/// <summary>An element of this many bytes: a real number, or the two parts of a complex one.</summary>
internal sealed record ElementType(int Bytes, ElementPart Real, ElementPart? Imaginary)
{
    /// <summary>What the two parts may be called. The first pair that matches wins, so the clearest come first.</summary>
    public static readonly IReadOnlyList<(string Real, string Imaginary)> PartNames =
        [("real", "imag"), ("re", "im"), ("real", "imaginary"), ("r", "i"), ("i", "q")];

    public bool IsComplex => Imaginary is not null;

    public string Name => IsComplex ? Real.Type.ComplexName : Real.Type.Name;

    /// <summary>The real part, and after it an imaginary part of the same type.</summary>
    public static ElementType Interleaved(ElementPart real) =>
        new(2 * real.Type.Size, real, real with { Offset = real.Type.Size });

    /// <summary>A record of two numbers that are named as parts, such as <c>re</c> and <c>im</c>. Null for any other.</summary>
    public static ElementType? OfRecord(int bytes, IReadOnlyList<(string Name, ElementPart? Part)> fields)
    {
        return fields.Count != 2 ? null : PartNames
            .Select(names => (Field(names.Real), Field(names.Imaginary)) is ({ } real, { } imaginary)
                ? new ElementType(bytes, real, imaginary)
                : null)
            .FirstOrDefault(element => element is not null);

        ElementPart? Field(string name) => fields
            .Where(field => name.Equals(field.Name, StringComparison.OrdinalIgnoreCase))
            .Select(field => field.Part)
            .FirstOrDefault(part => part is { Offset: >= 0 } && (long)part.Offset + part.Type.Size <= bytes);
    }
}
