using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.NumPy;

/// <summary>Reads one array in NumPy's .npy format, from a file or from a member of an archive.</summary>
internal static partial class NpyReader
{
    /// <summary>Lets <c>read</c> consume the whole of the .npy content, from its first byte.</summary>
    public delegate void Source(Action<Stream> read);

    public static ArrayEntry ListFile(string path, Stream stream) =>
        List(path, FileFormats.OnlyArray, stream, stream.Length, read =>
        {
            stream.Position = 0;
            read(stream);
        });

    /// <summary>Lists the array whose header is at <paramref name="start"/>, in content of so many bytes.</summary>
    public static ArrayEntry List(string path, string name, Stream start, long length, Source source)
    {
        var (header, headerBytes) = NpyHeader.Read(start);
        var (kind, size, bigEndian) = Parse(header.Descriptor);
        var element = Structured(header.Descriptor) ?? Simple(header.Descriptor);
        var count = Limits.Count(header.Shape);
        var bytes = count * (element?.Bytes ?? (size * (kind == 'U' ? 4L : 1)));
        if ((element is not null || kind is not ('O' or '?')) && bytes != length - headerBytes)
        {
            throw new InvalidDataException(
                $"the header of '{name}' claims {Wording.Shape(header.Shape)} values in {bytes:N0} bytes, " +
                $"but {length - headerBytes:N0} bytes follow");
        }

        if (kind is 'U' or 'S' && count == 1)
        {
            var encoding = kind == 'U' ? new UTF32Encoding(bigEndian, byteOrderMark: false) : Encoding.UTF8;
            return ArrayEntry.Text(name, header.Shape, () =>
            {
                Limits.RequireShortText(path, name, bytes);
                return encoding.GetString(Unpack(stream => stream.ReadBytes((int)bytes))).TrimEnd('\0');
            });
        }

        return element is null
            ? ArrayEntry.Other(name, header.Shape, Describe(header.Descriptor))
            : ArrayEntry.Numeric(
                name, header.Shape, header.FortranOrder ? Layout.ColumnMajor : Layout.RowMajor, element,
                () => Unpack(stream => Records.Read(stream, (int)count, element.Bytes)), kind == 'b' ? "bool" : null);

        T Unpack<T>(Func<Stream, T> read)
        {
            T result = default!;
            source(stream =>
            {
                stream.Skip(headerBytes);
                result = read(stream);
            });
            return result;
        }
    }

    private static (char Kind, int Size, bool BigEndian) Parse(string descriptor) =>
        Descriptor().Match(descriptor) is { Success: true, Groups: var groups }
            ? (groups[2].Value[0], int.Parse(groups[3].Value, CultureInfo.InvariantCulture), groups[1].Value == ">")
            : ('?', 0, false);

    private static ElementType? Simple(string descriptor)
    {
        var (kind, size, bigEndian) = Parse(descriptor);
        var parts = kind == 'c' ? 2 : 1;
        var type = size % parts == 0 ? NumberType.Find(kind switch { 'c' => 'f', 'b' => 'u', _ => kind }, size / parts) : null;
        return type is null ? null
            : kind == 'c' ? ElementType.Interleaved(new ElementPart(type, 0, bigEndian))
            : new ElementType(size, new ElementPart(type, 0, bigEndian), null);
    }

    /// <summary>A structured array of two fields that are named as the parts of a complex value.</summary>
    private static ElementType? Structured(string descriptor)
    {
        var fields = TwoFields().Match(descriptor);
        var (names, types) = (fields.Groups["name"].Captures, fields.Groups["type"].Captures);
        return fields.Success
            && (Simple(types[0].Value), Simple(types[1].Value)) is ({ IsComplex: false } first, { IsComplex: false } second)
            ? ElementType.OfRecord(
                first.Bytes + second.Bytes, [(names[0].Value, first.Real), (names[1].Value, second.Real with { Offset = first.Bytes })])
            : null;
    }

    private static string Describe(string descriptor) => descriptor.TrimStart('<', '>', '|', '=') switch
    {
        ['[', ..] => "a structured array",
        ['O', ..] => "pickled Python objects (never loaded)",
        ['U' or 'S', ..] => "a list of strings",
        _ => $"of NumPy type {Wording.Excerpt(descriptor)}",
    };

    [GeneratedRegex("^([<>|=]?)([A-Za-z])([0-9]{1,9})$")]
    private static partial Regex Descriptor();

    [GeneratedRegex(@"^\[(?:\s*\(\s*'(?<name>[^']*)'\s*,\s*'(?<type>[^']*)'\s*\)\s*,?){2}\s*\]$")]
    private static partial Regex TwoFields();
}
