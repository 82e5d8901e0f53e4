using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace DbpCluster.Arrays.Matlab;

/// <summary>Writes an uncompressed MAT-file of version 6, which MATLAB, Octave and SciPy all read.</summary>
internal static class MatWriter
{
    // MATLAB loads less than 2^31 bytes a variable from such a file, the variable's own header included.
    private const long LargestVariable = int.MaxValue - 1024;

    public static void RequireRoom(string path, IEnumerable<OutputArray> arrays)
    {
        if (arrays.FirstOrDefault(array => array.Bytes > LargestVariable) is { } large)
        {
            throw new BadFileException(
                $"{path}: '{large.Name}' ({Wording.Shape(large.Shape)}) would take {Wording.Bytes(large.Bytes)}, but a .mat " +
                $"file holds at most {Wording.Bytes(LargestVariable)} per array. Write a .npz file, or fewer vectors.");
        }
    }

    public static void Write(
        FileStream output, IEnumerable<(OutputArray Array, FileStream Values)> arrays, IReadOnlyDictionary<string, string> texts)
    {
        output.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by DbpCluster".PadRight(116)));
        output.Write("\0\0\0\0\0\0\0\0\0\u0001IM"u8);
        foreach (var (array, values) in arrays)
        {
            var (matClass, storage) = Codes(array.Type);
            var parts = array.IsComplex ? 2 : 1;
            var flags = (int)matClass | (parts == 2 ? MatCodes.ComplexFlag : 0);
            var starts = Reserve(output, array.Name, flags, array.Shape, storage, array.Bytes / parts, parts);
            Action<long[], Stream, SafeFileHandle, long[]> copy = (array.BytesPerValue / parts) switch
            {
                1 => ColumnMajorCopy.Run<byte>,
                4 => ColumnMajorCopy.Run<uint>,
                _ => ColumnMajorCopy.Run<ulong>,
            };
            copy(array.Shape, values, output.SafeFileHandle, starts);
        }

        foreach (var (name, text) in texts)
        {
            var bytes = Encoding.UTF8.GetBytes(text);
            long[] shape = [Math.Min(1, text.Length), text.EnumerateRunes().Count()];
            var starts = Reserve(output, name, (int)MatClass.Char, shape, MatStorage.Utf8, bytes.Length, parts: 1);
            RandomAccess.Write(output.SafeFileHandle, bytes, starts[0]);
        }
    }

    /// <summary>Writes all of a variable but its values, and gives the position of its real and any imaginary part.</summary>
    private static long[] Reserve(
        FileStream output, string name, int flags, long[] shape, MatStorage storage, long partBytes, int parts)
    {
        int[] lengths = [.. shape.Select(length => (int)length), .. Enumerable.Repeat(1, Math.Max(0, 2 - shape.Length))];
        using var header = new MemoryStream();
        WriteElement(header, MatStorage.UInt32, MemoryMarshal.AsBytes<int>([flags, 0]));
        WriteElement(header, MatStorage.Int32, MemoryMarshal.AsBytes<int>(lengths));
        WriteElement(header, MatStorage.Int8, Encoding.ASCII.GetBytes(name));
        WriteTag(output, MatStorage.Matrix, header.Length + (parts * (MatCodes.TagBytes + MatCodes.Padded(partBytes))));
        header.WriteTo(output);
        var starts = new long[parts];
        for (var part = 0; part < parts; part++)
        {
            WriteTag(output, storage, partBytes);
            starts[part] = output.Position;
            output.Position += MatCodes.Padded(partBytes);
        }

        output.SetLength(output.Position);
        return starts;
    }

    private static void WriteElement(Stream stream, MatStorage storage, ReadOnlySpan<byte> bytes)
    {
        WriteTag(stream, storage, bytes.Length);
        stream.Write(bytes);
        stream.Write(new byte[MatCodes.Padded(bytes.Length) - bytes.Length]);
    }

    private static void WriteTag(Stream stream, MatStorage storage, long bytes) =>
        stream.Write(MemoryMarshal.AsBytes<int>([(int)storage, (int)bytes]));

    private static (MatClass Class, MatStorage Storage) Codes(OutputType type) => type switch
    {
        OutputType.UInt8 => (MatClass.UInt8, MatStorage.UInt8),
        OutputType.Float64 or OutputType.Complex128 => (MatClass.Double, MatStorage.Float64),
        OutputType.Int64 => (MatClass.Int64, MatStorage.Int64),
        _ => (MatClass.Single, MatStorage.Float32),
    };
}
