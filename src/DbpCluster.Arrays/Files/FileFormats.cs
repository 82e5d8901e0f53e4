using DbpCluster.Arrays.Csv;
using DbpCluster.Arrays.Hdf5;
using DbpCluster.Arrays.Hdf5.Structures;
using DbpCluster.Arrays.Matlab;
using DbpCluster.Arrays.NumPy;
using DbpCluster.Arrays.Octave;

namespace DbpCluster.Arrays.Files;

/// <summary>Recognizes a file's format by its first bytes, and lists it with that format's reader.</summary>
/// <remarks>
/// The HDF5, MAT and NumPy readers are our own. PureHDF, the one HDF5 library without native code, misplaces the chunks of
/// datasets that have room to grow, and MATLAB 7.3 is HDF5. For the older MAT formats and NumPy we need a file's listing
/// without its values, and each header checked against the file's size before memory is taken.
/// </remarks>
internal static class FileFormats
{
    public static (string Format, List<ArrayEntry> Entries) List(string path, FileStream stream)
    {
        if (!stream.CanSeek)
        {
            throw new BadFileException($"{path} is a pipe or a device. Save the arrays to a file, and name that.");
        }

        Span<byte> start = stackalloc byte[MatCodes.FileHeaderBytes];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        stream.Position = 0;
        if (start.StartsWith(NpyHeader.Magic))
        {
            return ("NumPy .npy", [NpyReader.List(path, ArrayEntry.UnnamedArray, stream.Length, () => InputFile.Open(path))]);
        }

        if (start.StartsWith("PK\x03\x04"u8) || start.StartsWith("PK\x05\x06"u8))
        {
            return ("NumPy .npz", NpzReader.List(path, stream));
        }

        if (Hdf5File.FindSuperblock(stream) is { } superblock)
        {
            return Hdf5Reader.List(path, stream, superblock, isMatlab: start.StartsWith("MATLAB "u8));
        }

        if (start is [.., 0, 1, (byte)'I', (byte)'M'] or [.., 1, 0, (byte)'M', (byte)'I'])
        {
            return MatReader.List(path, stream, bigEndian: start[^1] == 'I');
        }

        if (start.IsEmpty)
        {
            throw new BadFileException($"{path} is empty. Save or copy it again.");
        }

        if (start.StartsWith("MATLAB 5.0 MAT"u8) || start.StartsWith("MATLAB 7.3 MAT"u8))
        {
            throw new InvalidDataException("its MATLAB header is incomplete");
        }

        stream.Position = 0;
        var text = TextFile.ReadUnlessBinary(path, stream, CsvMatrix.LargestFile)
            ?? throw new BadFileException($"{path} is {Conversion(path, start)}");
        return OctaveTextReader.Recognizes(text)
            ? ("Octave text", OctaveTextReader.List(text))
            : ("CSV", [CsvMatrix.List(path, text)]);
    }

    private static string Conversion(string path, ReadOnlySpan<byte> start) => start switch
    {
        [(byte)'C', (byte)'D', (byte)'F', ..] =>
            $"in netCDF's classic format. Convert it to netCDF-4: nccopy -k nc4 \"{path}\" new.nc",
        [0x1F, 0x8B, ..] => $"compressed with gzip. Unpack it: gunzip < \"{path}\" > unpacked",
        _ => "in none of the formats that can be read: NumPy .npy or .npz, MATLAB 6, 7 or 7.3, HDF5, Octave's text and CSV. "
            + "Save text as UTF-8. If it is a MAT-file of version 4, or in Octave's binary format, save it again: "
            + $"s = load('{path.Replace("'", "''", StringComparison.Ordinal)}'); save('-v7', 'new.mat', '-struct', 's')",
    };
}
