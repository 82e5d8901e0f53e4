using System.Globalization;
using System.IO.Hashing;
using System.Text;
using System.Text.RegularExpressions;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.NumPy;

/// <summary>Reads one array in NumPy's .npy format, from a file or from a member of an archive.</summary>
internal static partial class NpyReader
{
    /// <summary>Lists the array in .npy content of this many bytes.</summary>
    /// <param name="path">The file, for messages.</param>
    /// <param name="name">The array's name.</param>
    /// <param name="length">The bytes of the content.</param>
    /// <param name="open">Opens the content at its first byte.</param>
    /// <param name="checksum">In an archive, the content's CRC-32, which <c>ZipArchive</c> reports but does not check.</param>
    public static ArrayEntry List(string path, string name, long length, Func<Stream> open, uint? checksum = null)
    {
        using var start = open();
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
                return encoding.GetString(Unpack((int)bytes, 1).ToArray()).TrimEnd('\0');
            });
        }

        return element is null
            ? new ArrayEntry(name, header.Shape, Describe(header.Descriptor))
            : ArrayEntry.Numeric(
                name, header.Shape, header.FortranOrder ? Layout.ColumnMajor : Layout.RowMajor, element,
                () => Unpack((int)count, element.Bytes), kind == 'b' ? "bool" : null);

        Records Unpack(int elements, int elementBytes)
        {
            using var content = open();
            var sum = new Crc32();
            sum.Append(content.ReadBytes(headerBytes));
            var records = Records.Read(content, elements, elementBytes);
            foreach (var page in checksum is null ? [] : records.Pages)
            {
                sum.Append(page);
            }

            Damage.Unless(checksum is null || checksum == sum.GetCurrentHashAsUInt32(), $"'{name}' does not match its checksum");
            return records;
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
                first.Bytes + second.Bytes,
                [(names[0].Value, first.Real), (names[1].Value, second.Real with { Offset = first.Bytes })])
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
