using System.IO.Compression;
using System.Text;

namespace DbpCluster.Arrays.NumPy;

/// <summary>Writes an uncompressed .npz file, as <c>numpy.savez</c> does. The archive turns to Zip64 when it must.</summary>
internal static class NpzWriter
{
    public static void Write(
        Stream output, IEnumerable<(OutputArray Array, FileStream Values)> arrays, IReadOnlyDictionary<string, string> texts)
    {
        using var archive = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var (array, values) in arrays)
        {
            Add(archive, array.Name, new NpyHeader(Descriptor(array.Type), FortranOrder: false, array.Shape), values);
        }

        foreach (var (name, text) in texts)
        {
            // NumPy has no string type of length 0, and ignores trailing zeros.
            using var letters = new MemoryStream(Encoding.UTF32.GetBytes(text.PadRight(1, '\0')));
            Add(archive, name, new NpyHeader($"<U{letters.Length / 4}", FortranOrder: false, []), letters);
        }
    }

    private static void Add(ZipArchive archive, string name, NpyHeader header, Stream values)
    {
        using var member = archive.CreateEntry(name + ".npy", CompressionLevel.NoCompression).Open();
        header.Write(member);
        values.CopyTo(member);
    }

    private static string Descriptor(OutputType type) => type switch
    {
        OutputType.Float32 => "<f4",
        OutputType.Complex64 => "<c8",
        OutputType.Complex128 => "<c16",
        OutputType.UInt8 => "|u1",
        OutputType.Float64 => "<f8",
        _ => "<i8",
    };
}
