using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays;

/// <summary>The entries in one element of a cell or struct array, counted from 0 in MATLAB's order, under that name.</summary>
internal delegate IEnumerable<ArrayEntry> ElementReader(int index, string name);

/// <summary>An entry of an open file, and the way to unpack it. One with no way is only listed.</summary>
internal sealed record ArrayEntry(ArrayInfo Info, Func<NumericArray>? Read = null, Func<string>? ReadText = null)
{
    public int BytesPerValue { get; private init; }

    /// <summary>Of a cell or struct array: the way into it, and the brackets round an index.</summary>
    public (ElementReader Read, string Brackets)? Elements { get; private init; }

    public static ArrayEntry Numeric(
        string name, IReadOnlyList<long> shape, string type, bool isComplex, int bytesPerValue, Func<NumericArray> read) =>
        new(new ArrayInfo(name, shape, type, isComplex, IsNumeric: true), read) { BytesPerValue = bytesPerValue };

    /// <summary>An array of records. Its type is named as NumPy would, unless <paramref name="type"/> is given.</summary>
    public static ArrayEntry Numeric(
        string name, long[] shape, Layout layout, ElementType element, Func<Records> read, string? type = null) =>
        Numeric(name, shape, type ?? element.Name, element.IsComplex, element.Bytes,
            () => element.ToArray(name, shape, layout, read()));

    public static ArrayEntry Text(string name, IReadOnlyList<long> shape, Func<string> read) =>
        Other(name, shape, "text") with { ReadText = read };

    public static ArrayEntry Cells(string name, IReadOnlyList<long> shape, ElementReader read) =>
        Other(name, shape, "a cell array") with { Elements = (read, "{}") };

    public static ArrayEntry Structs(string name, IReadOnlyList<long> shape, ElementReader read) =>
        Other(name, shape, "a struct array") with { Elements = (read, "()") };

    public static ArrayEntry Empty(string name) => Other(name, [0, 0], "empty");

    public static ArrayEntry Other(string name, IReadOnlyList<long> shape, string type) =>
        new(new ArrayInfo(name, shape, type, IsComplex: false, IsNumeric: false));
}
