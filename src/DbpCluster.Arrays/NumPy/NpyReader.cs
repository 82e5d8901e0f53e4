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
        var descriptor = Descriptor().Match(header.Descriptor);
        var kind = descriptor.Success ? descriptor.Groups[2].Value[0] : '?';
        var size = descriptor.Success ? long.Parse(descriptor.Groups[3].Value, CultureInfo.InvariantCulture) : 0;
        var bigEndian = descriptor.Groups[1].Value == ">";
        var count = Limits.Count(header.Shape);
        var bytes = count * size * (kind == 'U' ? 4 : 1);
        if (descriptor.Success && kind != 'O' && bytes != length - headerBytes)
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

        var parts = kind == 'c' ? 2 : 1;
        var type = size % parts == 0 ? NumberType.Find(kind switch { 'c' => 'f', 'b' => 'u', _ => kind }, size / parts) : null;
        if (type is null)
        {
            return ArrayEntry.Other(name, header.Shape, Describe(header.Descriptor));
        }

        var typeName = kind switch { 'c' => type.ComplexName, 'b' => "bool", _ => type.Name };
        return ArrayEntry.Numeric(name, header.Shape, typeName, kind == 'c', (int)size, () =>
        {
            var numbers = Unpack(stream => type.Read(stream, (int)count * parts, bigEndian));
            var layout = header.FortranOrder ? Layout.ColumnMajor : Layout.RowMajor;
            return kind == 'c'
                ? new NumericArray(name, header.Shape, layout, numbers.EveryOther(0), numbers.EveryOther(1))
                : new NumericArray(name, header.Shape, layout, numbers, null);
        });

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

    private static string Describe(string descriptor) => descriptor.TrimStart('<', '>', '|', '=') switch
    {
        "" => "a structured array",
        ['O', ..] => "pickled Python objects (never loaded)",
        ['U' or 'S', ..] => "a list of strings",
        _ => $"of NumPy type {Wording.Excerpt(descriptor)}",
    };

    [GeneratedRegex("^([<>|=]?)([A-Za-z])([0-9]{1,9})$")]
    private static partial Regex Descriptor();
}
