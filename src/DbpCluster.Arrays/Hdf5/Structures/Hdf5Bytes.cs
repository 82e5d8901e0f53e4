using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Structures;

/// <summary>A piece of an HDF5 file's structure, read field by field. Every number in one is little-endian.</summary>
internal sealed class Hdf5Bytes(Hdf5File file, ReadOnlyMemory<byte> bytes)
{
    /// <summary>A field with every bit set: an address of nothing, or a length without limit.</summary>
    public const long Undefined = -1;

    public const int ChecksumBytes = 4;

    private int _position;

    public int Left => bytes.Length - _position;

    /// <summary>The bytes that the format gives to a field that must hold numbers up to this one.</summary>
    public static int BytesFor(long largest) => (BitOperations.Log2((ulong)largest) / 8) + 1;

    public ReadOnlyMemory<byte> Take(long count)
    {
        Damage.Unless(count >= 0 && count <= Left, "a part of its HDF5 structure is shorter than its content");
        _position += (int)count;
        return bytes.Slice(_position - (int)count, (int)count);
    }

    public Hdf5Bytes Skip(long count)
    {
        Take(count);
        return this;
    }

    public Hdf5Bytes Part(long count) => new(file, Take(count));

    public byte Byte() => Take(1).Span[0];

    public int Short() => (int)Number(2);

    public long Number(int size)
    {
        Damage.Unless(size <= sizeof(long), "a number in its HDF5 structure is wider than 64 bits");
        Span<byte> wide = stackalloc byte[sizeof(long)];
        Take(size).Span.CopyTo(wide);
        return BinaryPrimitives.ReadInt64LittleEndian(wide);
    }

    public long Address() => NumberOrUndefined(file.AddressBytes);

    public long Length() => NumberOrUndefined(file.LengthBytes);

    /// <summary>The text in a field of this many bytes, up to any zero.</summary>
    public string Text(long count)
    {
        var text = Take(count).Span;
        return Encoding.UTF8.GetString(text.IndexOf((byte)0) is >= 0 and var end ? text[..end] : text);
    }

    /// <summary>Text that a zero ends, in a field whose length is a multiple of <paramref name="alignment"/>.</summary>
    public string Name(int alignment = 1)
    {
        var length = bytes.Span[_position..].IndexOf((byte)0);
        Damage.Unless(length >= 0, "a name in its HDF5 structure does not end");
        return Text((length + alignment) / alignment * alignment);
    }

    /// <summary>Passes the four letters that start a structure of this kind.</summary>
    public Hdf5Bytes Signed(string signature)
    {
        Damage.Unless(Text(4) == signature, $"its HDF5 structure points to a {signature} block that is not there");
        return this;
    }

    /// <summary>Holds the piece to the checksum in its last bytes, and gives the unread part before them.</summary>
    public Hdf5Bytes Verified()
    {
        var content = Part(Left - ChecksumBytes);
        Damage.Unless(
            Lookup3.Hash(bytes.Span[.._position]) == Number(ChecksumBytes), "its HDF5 structure does not match its checksum");
        return content;
    }

    private long NumberOrUndefined(int size)
    {
        var value = Number(size);
        Damage.Unless(value >= Undefined, "its HDF5 structure holds an impossible size");
        return size < sizeof(long) && value == (1L << (8 * size)) - 1 ? Undefined : value;
    }
}
