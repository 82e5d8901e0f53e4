using System.Buffers.Binary;
using System.IO.Compression;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Matlab;

/// <summary>Where a variable's bytes start in the file. Positions within it count unpacked bytes from there.</summary>
internal sealed record MatVariable(long Start, bool IsCompressed);

/// <summary>The tag of an element, with the positions of its content and of the element after it.</summary>
internal readonly record struct MatElement(MatStorage Storage, long Start, long Bytes, long Next)
{
    public long End => Start + Bytes;
}

/// <summary>A position in one variable of a MAT-file. Moving forward never unpacks a byte twice.</summary>
internal sealed class MatCursor(FileStream file, bool bigEndian)
{
    private readonly HashSet<MatVariable> _verified = [];
    private MatVariable? _variable;
    private Stream _stream = file;
    private long _position;

    public bool BigEndian => bigEndian;

    /// <summary>The element at a position, which must end by <paramref name="limit"/>.</summary>
    public MatElement Element(MatVariable variable, long position, long limit)
    {
        var first = Word(Bytes(variable, position, 4));

        // Up to four bytes of content may share eight with their tag.
        var (storage, start, bytes) = first >> 16 != 0
            ? (first & 0xFFFF, position + 4, first >> 16)
            : (first, position + MatCodes.TagBytes, Word(Bytes(variable, position + 4, 4)));
        return start + bytes <= limit
            ? new MatElement((MatStorage)storage, start, bytes, position + MatCodes.Padded(start + bytes - position))
            : throw new InvalidDataException(
                $"an element claims {bytes:N0} bytes, but only {Math.Max(0, limit - start):N0} follow");
    }

    public byte[] Content(MatVariable variable, MatElement element, int longest) =>
        element.Bytes <= longest
            ? Bytes(variable, element.Start, (int)element.Bytes)
            : throw new InvalidDataException($"a variable's header claims {element.Bytes:N0} bytes");

    public long[] Words(MatVariable variable, MatElement element) =>
        [.. Content(variable, element, 4 * Limits.Rank).Chunk(4).Where(word => word.Length == 4).Select(word => Word(word))];

    public Numbers Numbers(MatVariable variable, MatElement element, NumberType type) =>
        Take(variable, element.Start, element.Bytes, stream =>
            type.Field(Records.Read(stream, (int)(element.Bytes / type.Size), type.Size), 0, bigEndian));

    /// <summary>Unpacks a variable to its end, once: only there does zlib compare its checksum.</summary>
    public void Verify(MatVariable variable, long end)
    {
        if (variable.IsCompressed && !_verified.Contains(variable))
        {
            var rest = new byte[MatCodes.TagBytes];
            var extra = Take(variable, end, 0, stream => stream.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false));
            _variable = null;
            if (extra == rest.Length)
            {
                throw new InvalidDataException("a compressed variable is longer than its header says");
            }

            _verified.Add(variable);
        }
    }

    private uint Word(ReadOnlySpan<byte> bytes) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    private byte[] Bytes(MatVariable variable, long position, int count) =>
        Take(variable, position, count, stream => stream.ReadBytes(count));

    private T Take<T>(MatVariable variable, long position, long bytes, Func<Stream, T> read)
    {
        if (variable != _variable || position < _position)
        {
            (_stream as ZLibStream)?.Dispose();
            (file.Position, _position) = (variable.Start, 0);
            _stream = variable.IsCompressed ? new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true) : file;
        }

        // After a failure the position is unknown, and the next read starts afresh.
        _variable = null;
        try
        {
            _stream.Skip(position - _position);
            var result = read(_stream);
            (_variable, _position) = (variable, position + bytes);
            return result;
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("a compressed variable does not unpack", error);
        }
    }
}
