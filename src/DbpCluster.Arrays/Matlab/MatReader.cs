using System.Text;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Matlab;

/// <summary>Reads a MAT-file of version 6 (plain) or 7 (each variable compressed). A struct's fields become <c>s.H</c>.</summary>
internal sealed class MatReader(string path, MatCursor cursor)
{
    private const int LongestName = 4096;
    private const int LongestFieldList = 64 * Limits.Entries;

    private readonly List<ArrayEntry> _entries = [];

    public static (string Format, List<ArrayEntry> Entries) List(string path, FileStream file, bool bigEndian)
    {
        var cursor = new MatCursor(file, bigEndian);
        var reader = new MatReader(path, cursor);
        var anyCompressed = false;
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

            reader.Add(new Place(variable, matrix.End), matrix, fieldName: null, depth: 0);
            start += variable.IsCompressed ? stored.End : stored.Next;
        }

        return (anyCompressed ? "MATLAB 7" : "MATLAB 6", reader._entries);
    }

    private void Add(Place place, MatElement matrix, string? fieldName, int depth)
    {
        Limits.RequireFewEntries(path, _entries.Count);
        Require(matrix.Storage == MatStorage.Matrix, "a variable does not start as an array does");
        if (matrix.Bytes == 0)
        {
            _entries.Add(ArrayEntry.Other(fieldName ?? "", [0, 0], "empty"));
            return;
        }

        var element = cursor.Element(place.Variable, matrix.Start, matrix.End);
        var flags = cursor.Words(place.Variable, element).FirstOrDefault();
        var matClass = (MatClass)(flags & 0xFF);
        Require(Enum.IsDefined(matClass), "a variable is of no known class");

        // Strings, tables and classdef objects have no shape here.
        long[] shape = [];
        if (matClass != MatClass.Opaque)
        {
            element = cursor.Element(place.Variable, element.Next, matrix.End);
            shape = cursor.Words(place.Variable, element);
            Require(shape.Length > 0, "a variable has no shape");
        }

        element = cursor.Element(place.Variable, element.Next, matrix.End);
        var name = fieldName ?? Text(cursor.Content(place.Variable, element, LongestName));
        var array = new Header(place, name, shape, element.Next, matrix.End);
        if (matClass == MatClass.Struct && Limits.Count(shape) == 1 && depth < Limits.Nesting)
        {
            AddFields(array, depth);
        }
        else if (name != "")
        {
            // The variable without a name is MATLAB's own store of objects.
            _entries.Add(matClass switch
            {
                >= MatClass.Double and <= MatClass.UInt64 => Numeric(array, matClass, flags),
                MatClass.Char when shape is [0, 0] or [1, _] => ArrayEntry.Text(name, shape, () => ReadText(array)),
                MatClass.Char => ArrayEntry.Other(name, shape, "a list of strings"),
                MatClass.Cell => ArrayEntry.Other(name, shape, "a cell array"),
                MatClass.Struct => ArrayEntry.Other(name, shape, "a struct array"),
                MatClass.Sparse => ArrayEntry.Other(name, shape, "a sparse matrix"),
                _ => ArrayEntry.Other(name, shape, "a MATLAB object"),
            });
        }
    }

    private void AddFields(Header array, int depth)
    {
        var variable = array.Place.Variable;
        if (variable.IsCompressed && array.End - array.Body > Limits.ArrayBytes)
        {
            // Its fields can be found only by unpacking it.
            var size = Wording.Bytes(array.End - array.Body);
            _entries.Add(ArrayEntry.Other(
                array.Name, array.Shape, $"a struct of {size}, past the limit of {Wording.Bytes(Limits.ArrayBytes)}"));
            return;
        }

        var element = cursor.Element(variable, array.Body, array.End);
        var nameBytes = cursor.Words(variable, element).FirstOrDefault();
        element = cursor.Element(variable, element.Next, array.End);
        var names = cursor.Content(variable, element, LongestFieldList);
        if (names.Length == 0)
        {
            _entries.Add(ArrayEntry.Other(array.Name, array.Shape, "a struct without fields"));
            return;
        }

        Require(nameBytes is > 0 and <= LongestName && names.Length % nameBytes == 0, "a struct's field names are unreadable");
        foreach (var field in names.Chunk((int)nameBytes))
        {
            element = cursor.Element(variable, element.Next, array.End);
            Add(array.Place, element, $"{array.Name}.{Text(field)}", depth + 1);
        }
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
        var type = element.Storage switch
        {
            MatStorage.Int8 => NumberType.Find('i', 1),
            MatStorage.UInt8 => NumberType.Find('u', 1),
            MatStorage.Int16 => NumberType.Find('i', 2),
            MatStorage.UInt16 => NumberType.Find('u', 2),
            MatStorage.Int32 => NumberType.Find('i', 4),
            MatStorage.UInt32 => NumberType.Find('u', 4),
            MatStorage.Int64 => NumberType.Find('i', 8),
            MatStorage.UInt64 => NumberType.Find('u', 8),
            MatStorage.Single => NumberType.Find('f', 4),
            MatStorage.Double => NumberType.Find('f', 8),
            _ => null,
        } ?? throw new InvalidDataException($"the values of '{array.Name}' are of no known type");
        Require(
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

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }

    /// <summary>A variable of the file, and the position at which it ends.</summary>
    private sealed record Place(MatVariable Variable, long End);

    /// <summary>An array within a variable, whose content lies from <paramref name="Body"/> to <paramref name="End"/>.</summary>
    private sealed record Header(Place Place, string Name, long[] Shape, long Body, long End);
}
