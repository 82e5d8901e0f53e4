using System.Text;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Matlab;

/// <summary>Reads a MAT-file of version 6 (plain) or 7 (each variable compressed). A struct's fields become <c>s.H</c>.</summary>
internal sealed class MatReader(string path, MatCursor cursor)
{
    private const int LongestName = 4096;
    private const int LongestFieldList = 64 * Limits.Entries;

    public static (string Format, List<ArrayEntry> Entries) List(string path, FileStream file, bool bigEndian)
    {
        var cursor = new MatCursor(file, bigEndian);
        var reader = new MatReader(path, cursor);
        var (entries, anyCompressed) = (new List<ArrayEntry>(), false);
        for (long start = MatCodes.FileHeaderBytes; start < file.Length;)
        {
            var variable = new MatVariable(start, IsCompressed: false);
            var matrix = cursor.Element(variable, 0, file.Length - start);
            var stored = matrix;
            if (stored.Storage == MatStorage.Compressed)
            {
                anyCompressed = true;
                variable = new MatVariable(start + stored.Start, IsCompressed: true);
                matrix = cursor.Element(variable, 0, stored.Bytes * Limits.DeflateRatio);
            }

            entries.AddRange(
                reader.Entries(new Place(variable, matrix.End), matrix, givenName: null, depth: 0).Take(Limits.Entries + 1));
            Limits.RequireFewEntries(path, entries.Count);
            start += variable.IsCompressed ? stored.End : stored.Next;
        }

        return (anyCompressed ? "MATLAB 7" : "MATLAB 6", entries);
    }

    private IEnumerable<ArrayEntry> Entries(Place place, MatElement matrix, string? givenName, int depth)
    {
        Damage.Unless(matrix.Storage == MatStorage.Matrix, "a variable has no valid array header");
        if (matrix.Bytes == 0)
        {
            return [ArrayEntry.Empty(givenName ?? "")];
        }

        var element = cursor.Element(place.Variable, matrix.Start, matrix.End);
        var flags = cursor.Words(place.Variable, element).FirstOrDefault();
        var matClass = (MatClass)(flags & 0xFF);
        Damage.Unless(Enum.IsDefined(matClass), "a variable is of no known class");

        // Strings, tables and classdef objects have no shape here.
        long[] shape = [];
        if (matClass != MatClass.Opaque)
        {
            element = cursor.Element(place.Variable, element.Next, matrix.End);
            shape = cursor.Words(place.Variable, element);
            Damage.Unless(shape.Length > 0, "a variable has no shape");
        }

        element = cursor.Element(place.Variable, element.Next, matrix.End);
        var name = givenName ?? Text(cursor.Content(place.Variable, element, LongestName));
        var array = new Header(place, name, shape, element.Next, matrix.End);
        return matClass switch
        {
            // The variable without a name is MATLAB's own store of objects.
            _ when name == "" => [],

            // What is in these can be found only by unpacking them.
            MatClass.Struct or MatClass.Cell when place.Variable.IsCompressed && array.End - array.Body > Limits.ArrayBytes =>
                Other($"a {matClass.ToString().ToLowerInvariant()} of {Wording.Bytes(array.End - array.Body)}, " +
                    $"over the limit of {Wording.Bytes(Limits.ArrayBytes)}"),
            MatClass.Struct when depth < Limits.Nesting => Struct(array, depth),
            MatClass.Struct => Other($"a struct more than {depth} levels deep"),
            MatClass.Cell => [Cells(array)],
            >= MatClass.Double and <= MatClass.UInt64 => [Numeric(array, matClass, flags)],
            MatClass.Char when shape is [0, 0] or [1, _] => [ArrayEntry.Text(name, shape, () => ReadText(array))],
            MatClass.Char => Other("a list of strings"),
            MatClass.Sparse => Other("a sparse matrix"),
            _ => Other("a MATLAB object"),
        };

        ArrayEntry[] Other(string what) => [new ArrayEntry(name, shape, what)];
    }

    private ArrayEntry Cells(Header array)
    {
        var inner = InnerArrays(array, array.Body);
        return ArrayEntry.Cells(array.Name, array.Shape, (index, name) => Entries(array.Place, inner(index), name, depth: 0));
    }

    private IEnumerable<ArrayEntry> Struct(Header array, int depth)
    {
        var variable = array.Place.Variable;
        var element = cursor.Element(variable, array.Body, array.End);
        var nameBytes = cursor.Words(variable, element).FirstOrDefault();
        element = cursor.Element(variable, element.Next, array.End);
        var names = cursor.Content(variable, element, LongestFieldList);
        if (names.Length == 0)
        {
            return [new ArrayEntry(array.Name, array.Shape, "a struct without fields")];
        }

        Damage.Unless(
            nameBytes is > 0 and <= LongestName && names.Length % nameBytes == 0, "a struct's field names are unreadable");
        var (fields, inner) = (names.Chunk((int)nameBytes).Select(Text).ToList(), InnerArrays(array, element.Next));
        return Limits.Count(array.Shape) == 1 ? Fields(0, array.Name) : [ArrayEntry.Structs(array.Name, array.Shape, Fields)];

        IEnumerable<ArrayEntry> Fields(int index, string name) => fields.SelectMany((field, place) =>
            Entries(array.Place, inner(checked((index * fields.Count) + place)), $"{name}.{field}", depth + 1));
    }

    /// <summary>The arrays that follow each other from that position on, by index. Each is found from the one before.</summary>
    private Func<int, MatElement> InnerArrays(Header array, long start)
    {
        var found = new List<MatElement>();
        return index =>
        {
            while (found.Count <= index)
            {
                found.Add(cursor.Element(array.Place.Variable, found.Count == 0 ? start : found[^1].Next, array.End));
            }

            return found[index];
        };
    }

    private ArrayEntry Numeric(Header array, MatClass matClass, long flags)
    {
        var isComplex = (flags & MatCodes.ComplexFlag) != 0;
        var className = (flags & MatCodes.LogicalFlag) != 0 ? "logical" : matClass.ToString().ToLowerInvariant();
        var typeName = isComplex ? $"complex {className}" : className;
        var (first, firstType) = Part(array, array.Body);
        var bytesPerValue = firstType.Size * (isComplex ? 2 : 1);
        return ArrayEntry.Numeric(array.Name, array.Shape, typeName, isComplex, bytesPerValue, () =>
        {
            var real = cursor.Numbers(array.Place.Variable, first, firstType);
            Numbers? imaginary = null;
            if (isComplex)
            {
                var (second, secondType) = Part(array, first.Next);
                Limits.RequireSmallArray(path, array.Name, array.Shape, firstType.Size + secondType.Size);
                imaginary = cursor.Numbers(array.Place.Variable, second, secondType);
            }

            cursor.Verify(array.Place.Variable, array.Place.End);
            return new NumericArray(array.Name, array.Shape, Layout.Matlab, real, imaginary);
        });
    }

    /// <remarks>MATLAB stores each part in the narrowest type that holds its values, whatever the array's class.</remarks>
    private (MatElement Element, NumberType Type) Part(Header array, long position)
    {
        var element = cursor.Element(array.Place.Variable, position, array.End);
        var type = NumberType.Named($"{element.Storage}")
            ?? throw new InvalidDataException($"the values of '{array.Name}' are of no known type");
        Damage.Unless(
            Limits.Count(array.Shape) * type.Size == element.Bytes,
            $"the header of '{array.Name}' claims {Wording.Shape(array.Shape)} values, " +
            $"but {element.Bytes / type.Size:N0} follow");
        return (element, type);
    }

    private string ReadText(Header array)
    {
        var element = cursor.Element(array.Place.Variable, array.Body, array.End);
        Limits.RequireShortText(path, array.Name, element.Bytes);
        var bytes = cursor.Content(array.Place.Variable, element, Limits.TextBytes);
        cursor.Verify(array.Place.Variable, array.Place.End);
        var encoding = element.Storage switch
        {
            MatStorage.UInt16 or MatStorage.Utf16 => new UnicodeEncoding(cursor.BigEndian, byteOrderMark: false),
            MatStorage.Utf32 => new UTF32Encoding(cursor.BigEndian, byteOrderMark: false),
            _ => Encoding.UTF8,
        };
        return encoding.GetString(bytes);
    }

    private static string Text(byte[] name) => Encoding.UTF8.GetString(name).Split('\0')[0];

    /// <summary>A variable of the file, and the position at which it ends.</summary>
    private sealed record Place(MatVariable Variable, long End);

    /// <summary>An array within a variable, whose content lies from <paramref name="Body"/> to <paramref name="End"/>.</summary>
    private sealed record Header(Place Place, string Name, long[] Shape, long Body, long End);
}
