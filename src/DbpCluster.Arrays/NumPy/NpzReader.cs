using System.IO.Compression;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.NumPy;

/// <summary>Reads NumPy's .npz format: a zip archive of .npy files.</summary>
internal static class NpzReader
{
    private const string Extension = ".npy";

    public static List<ArrayEntry> List(string path, Stream stream)
    {
        var members = Members(stream);
        Limits.RequireFewEntries(path, members.Count);
        var arrays = members.Where(IsArray).ToList();
        if (arrays.Count == 0 && members.Count > 0)
        {
            var advice = members.Any(member => member.FullName.StartsWith("xl/", StringComparison.Ordinal))
                ? "an Excel workbook. Save the sheet as CSV"
                : "a zip archive without .npy arrays in it. Unpack it, or save the arrays with numpy.savez";
            throw new BadFileException($"{path} is {advice}.");
        }

        return arrays.ConvertAll(member => List(path, member, stream.Length));
    }

    // macOS adds a "._" twin of each file to the archives that it makes.
    private static bool IsArray(ZipArchiveEntry member) =>
        member.FullName.EndsWith(Extension, StringComparison.Ordinal) && !member.Name.StartsWith("._", StringComparison.Ordinal);

    private static List<ZipArchiveEntry> Members(Stream stream)
    {
        try
        {
            return [.. new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true).Entries];
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentException)
        {
            throw new InvalidDataException("the list of contents at the end of the archive is missing or unreadable", error);
        }
    }

    private static ArrayEntry List(string path, ZipArchiveEntry member, long fileLength)
    {
        var name = member.FullName[..^Extension.Length];
        if (member.IsEncrypted)
        {
            return new ArrayEntry(name, [], "encrypted");
        }

        Damage.Unless(
            (ulong)member.CompressedLength <= (ulong)fileLength
                && (ulong)member.Length / Limits.DeflateRatio <= (ulong)member.CompressedLength,
            $"'{name}' claims {Wording.Bytes(member.Length)}, which the archive cannot hold");
        return NpyReader.List(path, name, member.Length, member.Open, member.Crc32);
    }
}
