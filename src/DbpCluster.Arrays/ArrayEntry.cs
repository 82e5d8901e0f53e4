namespace DbpCluster.Arrays;

/// <summary>An entry of an open file, and the way to unpack it. One with neither way is only listed.</summary>
internal sealed record ArrayEntry(ArrayInfo Info, Func<NumericArray>? Read = null, Func<string>? ReadText = null)
{
    public int BytesPerValue { get; private init; }

    public static ArrayEntry Numeric(
        string name, IReadOnlyList<long> shape, string type, bool isComplex, int bytesPerValue, Func<NumericArray> read) =>
        new(new ArrayInfo(name, shape, type, isComplex, IsNumeric: true), read) { BytesPerValue = bytesPerValue };

    public static ArrayEntry Text(string name, IReadOnlyList<long> shape, Func<string> read) =>
        Other(name, shape, "text") with { ReadText = read };

    public static ArrayEntry Other(string name, IReadOnlyList<long> shape, string type) =>
        new(new ArrayInfo(name, shape, type, IsComplex: false, IsNumeric: false));
}
