namespace DbpCluster.Arrays;

/// <summary>The element types that can be written.</summary>
internal enum OutputType
{
    Float32,
    Complex64,
    UInt8,
    Float64,
    Int64,
    Complex128,
}

/// <summary>An array that is to be written. An empty shape is a scalar.</summary>
internal sealed record OutputArray(string Name, OutputType Type, params long[] Shape)
{
    public int BytesPerValue =>
        Type switch { OutputType.UInt8 => 1, OutputType.Float32 => 4, OutputType.Complex128 => 16, _ => 8 };

    public bool IsComplex => Type is OutputType.Complex64 or OutputType.Complex128;

    public long Bytes => Shape.Aggregate((long)BytesPerValue, (product, length) => checked(product * length));
}
