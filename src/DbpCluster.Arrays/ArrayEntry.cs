using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays;

/// <summary>The entries in one element of a cell or struct array, counted from 0 in MATLAB's order, under that name.</summary>
internal delegate IEnumerable<ArrayEntry> ElementReader(int index, string name);

/// <summary>An entry of an open file, with the function that unpacks it. An entry without one is only listed.</summary>
internal sealed record ArrayEntry(ArrayInfo Info, Func<NumericArray>? Read = null, Func<string>? ReadText = null)
{
    /// <summary>The name of the array in a format that has no names.</summary>
    public const string UnnamedArray = "data";

    public int BytesPerValue { get; private init; }

    /// <summary>For a cell or struct array: the reader of its elements, and the brackets around an index.</summary>
    public (ElementReader Read, string Brackets)? Elements { get; private init; }

    public static ArrayEntry Numeric(
        string name, IReadOnlyList<long> shape, string type, bool isComplex, int bytesPerValue, Func<NumericArray> read) =>
        new(new ArrayInfo(name, shape, type, isComplex, IsNumeric: true), read) { BytesPerValue = bytesPerValue };

    /// <summary>An array of records. Its type is named as NumPy would, unless <paramref name="type"/> is given.</summary>
    public static ArrayEntry Numeric(
        string name, long[] shape, Layout layout, ElementType element, Func<Records> read, string? type = null) =>
        Numeric(name, shape, type ?? element.Name, element.IsComplex, element.Bytes, () =>
        {
            var records = read();
            return new(name, shape, layout, element.Real.In(records), element.Imaginary?.In(records));
        });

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
