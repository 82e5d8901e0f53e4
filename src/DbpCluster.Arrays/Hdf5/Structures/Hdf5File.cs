using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Structures;

/// <summary>An HDF5 file's superblock, and its bytes by address. Nothing outside the file is ever opened.</summary>
/// <remarks>Names in this folder are those of The HDF Group's "HDF5 File Format Specification".</remarks>
internal sealed class Hdf5File
{
    private const int LargestStructure = 64 << 20;

    private readonly FileStream _stream;
    private readonly long _length;
    private readonly long _start;
    private readonly long _root;
    private readonly long _extension = Hdf5Bytes.Undefined;
    private readonly Dictionary<long, ObjectHeader> _headers = [];

    /// <exception cref="NotSupportedException">The file may be sound, but is of a kind that is not read here.</exception>
    public Hdf5File(FileStream stream, long superblock)
    {
        (_stream, _length, _start) = (stream, stream.Length, superblock);
        var version = Read(8, 1).Byte();
        var sizes = Read(Known(version, 3, "superblock") < 2 ? 13 : 9, 2);
        (AddressBytes, LengthBytes) = (sizes.Byte(), sizes.Byte());
        Damage.Unless(AddressBytes is 2 or 4 or 8 && LengthBytes is 2 or 4 or 8, "its HDF5 superblock is unreadable");
        var fields = version < 2
            ? Read(version == 0 ? 24 : 28, (5 * AddressBytes) + LengthBytes)
            : Read(0, 16 + (4 * AddressBytes)).Verified().Skip(12);
        var (origin, extension, end) = (fields.Address(), fields.Address(), fields.Address());
        var hasDriver = version < 2 && fields.Address() != Hdf5Bytes.Undefined;
        _root = fields.Skip(version < 2 ? LengthBytes : 0).Address();
        _extension = version < 2 ? _extension : extension;

        // A block may have been put in front of the file since it was written, which moves every address.
        if (end - origin + superblock is var claimed && claimed > _length)
        {
            throw hasDriver
                ? new NotSupportedException("a driver that spreads it over several files")
                : new InvalidDataException($"its header claims {claimed:N0} bytes, but it has {_length:N0}");
        }
    }

    public int AddressBytes { get; }

    public int LengthBytes { get; }

    public ObjectHeader Root => Header(_root);

    /// <summary>The header that holds what the superblock has no room for, if there is one.</summary>
    public ObjectHeader? Extension => _extension == Hdf5Bytes.Undefined ? null : Header(_extension);

    /// <summary>The superblock stands first, or after a user's block of 512, 1024, ... bytes. Null in any other file.</summary>
    public static long? FindSuperblock(FileStream file)
    {
        ReadOnlySpan<byte> signature = [0x89, .. "HDF\r\n\u001A\n"u8];
        for (long start = 0; start + signature.Length <= file.Length; start = Math.Max(512, 2 * start))
        {
            file.Position = start;
            if (signature.SequenceEqual(file.ReadBytes(signature.Length)))
            {
                return start;
            }
        }

        return null;
    }

    /// <summary>A structure's version. One that is newer than this reader is no damage.</summary>
    public static int Known(int version, int newest, string structure) =>
        version <= newest ? version : throw new NotSupportedException($"version {version} of HDF5's {structure}");

    /// <summary>Notes that a walk has come to this address, which in a sound file it does once.</summary>
    public static void Visit(HashSet<long> visited, long address) =>
        Damage.Unless(visited.Add(address), "its HDF5 structure leads in a circle");

    public ObjectHeader Header(long address) =>
        _headers.TryGetValue(address, out var header) ? header : _headers[address] = new ObjectHeader(this, address);

    public Hdf5Bytes Read(long address, long count)
    {
        return count <= LargestStructure
            ? new Hdf5Bytes(this, At(address, count).ReadBytes((int)count))
            : throw new InvalidDataException($"a part of its HDF5 structure claims {Wording.Bytes(count)}");
    }

    /// <summary>The file, placed at an address from which it has so many bytes.</summary>
    public Stream At(long address, long count)
    {
        Damage.Unless(address >= 0 && count >= 0, "its HDF5 structure points nowhere");
        _stream.Position = address <= _length - _start - count ? _start + address : throw new EndOfStreamException();
        return _stream;
    }
}
