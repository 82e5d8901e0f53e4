using DbpCluster.Arrays.Csv;
using DbpCluster.Arrays.Hdf5;
using DbpCluster.Arrays.Matlab;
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

        Span<byte> start = stackalloc byte[MatCodes.FileHeaderBytes];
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

        var isMatlab = start.StartsWith("MATLAB "u8);
        if (Hdf5Reader.HasSignature(stream))
        {
            return (isMatlab ? "MATLAB 7.3" : "HDF5", Hdf5Reader.List(path, stream, isMatlab));
        }

        if (start is [.., 0, 1, (byte)'I', (byte)'M'] or [.., 1, 0, (byte)'M', (byte)'I'])
        {
            return MatReader.List(path, stream, bigEndian: start[^1] == 'I');
        }

        if (start.IsEmpty)
        {
            throw new BadInputException($"{path} is empty. Save or copy it again.");
        }

        if (start.StartsWith("MATLAB 5.0 MAT"u8) || start.StartsWith("MATLAB 7.3 MAT"u8))
        {
            throw new InvalidDataException("its MATLAB header is incomplete");
        }

        if (start.StartsWith("# Created by Octave"u8))
        {
            throw new BadInputException($"{path} is in Octave's text format. Save it with save('-v7', ...).");
        }

        stream.Position = 0;
        var text = TextFile.Decode(path, stream, CsvMatrix.LargestFile) ?? throw new BadInputException(
            $"{path} is in none of the formats that can be read: NumPy .npy or .npz, MATLAB 6, 7 or 7.3, HDF5 and CSV.");
        return ("CSV", [CsvMatrix.List(path, text)]);
    }
}
