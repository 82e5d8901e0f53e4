using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays;

/// <summary>The entries in one element of a cell or struct array, counted from 0 in MATLAB's order, under that name.</summary>
internal delegate IEnumerable<ArrayEntry> ElementReader(int index, string name);

/// <summary>What an open file says about one of its entries, and the function that unpacks it.</summary>
/// <param name="Name">Such as <c>H</c>, a struct's <c>s.H</c> or a group's <c>group/H</c>.</param>
/// <param name="Shape">In the index order of the program that saved it.</param>
/// <param name="ElementType">In the words of that program, such as <c>complex64</c> or <c>cell</c>.</param>
internal sealed record ArrayEntry(string Name, IReadOnlyList<long> Shape, string ElementType)
{
    /// <summary>The name of the array in a format that has no names.</summary>
    public const string UnnamedArray = "data";

    /// <summary>Null for an entry that does not hold numbers.</summary>
    public Func<NumericArray>? Read { get; init; }

    public Func<string>? ReadText { get; private init; }

    public bool IsNumeric => Read is not null;

    public bool IsComplex { get; private init; }

    public int BytesPerValue { get; private init; }

    /// <summary>Whether it is a pair of parts whose names could also mean two arrays, such as H_r and H_i.</summary>
    public bool IsGuess { get; init; }

    /// <summary>Whether it is a second name of another entry, and so is not listed.</summary>
    public bool IsAlias { get; init; }

    public string ShapeText => Wording.Shape(Shape);

    /// <summary>For a cell or struct array: the reader of its elements, and the brackets around an index.</summary>
    public (ElementReader Read, string Brackets)? Elements { get; private init; }

    public static ArrayEntry Numeric(
        string name, IReadOnlyList<long> shape, string type, bool isComplex, int bytesPerValue, Func<NumericArray> read) =>
        new(name, shape, type) { Read = read, IsComplex = isComplex, BytesPerValue = bytesPerValue };

    /// <summary>An array of records. Its type is named as NumPy would, unless <paramref name="type"/> is given.</summary>
    public static ArrayEntry Numeric(
        string name, long[] shape, Layout layout, ElementType element, Func<Records> read, string? type = null) =>
        Numeric(name, shape, type ?? element.Name, element.IsComplex, element.Bytes, () =>
        {
            var records = read();
            return new(name, shape, layout, element.Real.In(records), element.Imaginary?.In(records));
        });

    public static ArrayEntry Text(string name, IReadOnlyList<long> shape, Func<string> read) =>
        new ArrayEntry(name, shape, "text") with { ReadText = read };

    public static ArrayEntry Cells(string name, IReadOnlyList<long> shape, ElementReader read) =>
        new ArrayEntry(name, shape, "a cell array") with { Elements = (read, "{}") };

    public static ArrayEntry Structs(string name, IReadOnlyList<long> shape, ElementReader read) =>
        new ArrayEntry(name, shape, "a struct array") with { Elements = (read, "()") };

    public static ArrayEntry Empty(string name) => new(name, [0, 0], "empty");
}
