using DbpCluster.Arrays.NumPy;
using DbpCluster.Phy;

namespace DbpCluster.Arrays;

/// <summary>Tells a file's format by its first bytes, and lists it with that format's reader.</summary>
internal static class FileFormats
{
    /// <summary>The name of the array in a format that has no names.</summary>
    public const string OnlyArray = "data";

    public static (string Format, List<ArrayEntry> Entries) List(string path, FileStream stream)
    {
        if (!stream.CanSeek)
        {
            throw new BadInputException($"{path} is a pipe or a device. Save the arrays to a file, and name that.");
        }

        Span<byte> start = stackalloc byte[128];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        stream.Position = 0;
        if (start.StartsWith(NpyHeader.Magic))
        {
            return ("NumPy .npy", [NpyReader.ListFile(path, stream)]);
        }

        if (start.StartsWith("PK\x03\x04"u8) || start.StartsWith("PK\x05\x06"u8))
        {
            return ("NumPy .npz", NpzReader.List(path, stream));
        }

        throw new BadInputException($"{path} is not a NumPy file.");
    }
}
