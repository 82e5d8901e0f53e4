using System.Buffers.Binary;
using System.IO.Compression;
using DbpCluster.Arrays.Hdf5.Structures;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Datasets;

/// <summary>The filters that a dataset's chunks went through, such as compression, and how to undo them.</summary>
internal sealed class FilterPipeline
{
    public const string Overrun = "a chunk unpacks past its size";

    private const int Deflate = 1, Shuffle = 2, Fletcher32 = 3, ScaleOffsetId = 6, LzfId = 32000;

    // A filter may add a checksum or a header of its own, or grow data that does not compress.
    private const int SlackBytes = 64, SlackShare = 256;

    private readonly List<(int Id, string Name, long[] Parameters)> _filters = [];

    public FilterPipeline(Hdf5Bytes? message)
    {
        if (message is null)
        {
            return;
        }

        var (version, count) = (Hdf5File.Known(message.Byte(), 2, "filters"), message.Byte());
        message.Skip(version == 1 ? 6 : 0);
        while (_filters.Count < count)
        {
            var id = message.Short();
            var (nameBytes, parameters) = (version == 1 || id >= 256 ? message.Short() : 0, message.Skip(2).Short());
            _filters.Add((id, message.Text(nameBytes), [.. Enumerable.Range(0, parameters).Select(_ => message.Number(4))]));
            message.Skip(version == 1 ? 4 * (parameters % 2) : 0);
        }
    }

    public bool Any => _filters.Count > 0;

    /// <summary>A filter that cannot be undone here, if there is one, as in "filter 32001 blosc".</summary>
    public string? Unknown =>
        _filters.Where(filter => filter.Id is not (Deflate or Shuffle or Fletcher32 or ScaleOffsetId or LzfId))
        .Select(filter => Wording.Excerpt($"filter {filter.Id} {filter.Name}".TrimEnd(), 30)).FirstOrDefault();

    // Kept between chunks, so that a large dataset leaves no garbage of its own size.
    private byte[] Input { get; set; } = [];

    private byte[] Output { get; set; } = [];

    /// <summary>Reads a chunk from the file and unpacks it. The result holds until the next call.</summary>
    public Stream Undo(Stream file, StoredChunk chunk, int chunkBytes)
    {
        var room = chunkBytes + SlackBytes + (chunkBytes / SlackShare);
        Damage.Unless(chunk.Bytes <= Limits.ArrayBytes, "a chunk has an impossible size");
        var length = (int)chunk.Bytes;
        Input = AtLeast(Input, length);
        file.ReadExactly(Input, 0, length);
        for (var index = _filters.Count - 1; index >= 0; index--)
        {
            var (id, _, parameters) = _filters[index];
            if ((chunk.SkippedFilters & (1L << index)) != 0)
            {
                continue;
            }

            if (id == Fletcher32)
            {
                length = WithoutChecksum(Input.AsSpan(0, length));
                continue;
            }

            Output = AtLeast(Output, Math.Max(room, length));
            length = id switch
            {
                Deflate => Inflate(new MemoryStream(Input, 0, length), Output.AsSpan(0, room)),
                Shuffle => Unshuffle(Input.AsSpan(0, length), Output, (int)parameters.FirstOrDefault()),
                LzfId => Lzf.Unpack(Input.AsSpan(0, length), Output.AsSpan(0, room)),
                ScaleOffsetId => ScaleOffset.Unpack(Input.AsSpan(0, length), Output.AsSpan(0, room), parameters),
                _ => throw new NotSupportedException(Unknown),
            };
            (Input, Output) = (Output, Input);
        }

        Damage.Unless(length == chunkBytes, length > chunkBytes ? Overrun : "a chunk unpacks to less than its size");
        return new MemoryStream(Input, 0, length);
    }

    // Its pages stay untouched until data arrives for them.
    private static byte[] AtLeast(byte[] buffer, int bytes) =>
        buffer.Length >= bytes ? buffer : GC.AllocateUninitializedArray<byte>(bytes);

    private static int Inflate(Stream packed, Span<byte> output)
    {
        using var zlib = new ZLibStream(packed, CompressionMode.Decompress);
        int length;
        try
        {
            length = zlib.ReadAtLeast(output, output.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("a compressed chunk does not unpack", error);
        }

        Damage.Unless(length < output.Length, Overrun);
        return length;
    }

    /// <summary>Shuffling put the first bytes of all elements together, then their second bytes, and so on.</summary>
    private static int Unshuffle(ReadOnlySpan<byte> input, Span<byte> output, int elementBytes)
    {
        Damage.Unless(elementBytes > 0, "a chunk is shuffled by no element size");
        var count = input.Length / elementBytes;
        for (var place = 0; place < elementBytes && count > 0; place++)
        {
            var plane = input.Slice(place * count, count);
            for (var element = 0; element < plane.Length; element++)
            {
                output[(element * elementBytes) + place] = plane[element];
            }
        }

        input[(count * elementBytes)..].CopyTo(output[(count * elementBytes)..]);
        return input.Length;
    }

    /// <summary>Fletcher's checksum is two running sums of big-endian 16-bit words, modulo 65535.</summary>
    private static int WithoutChecksum(ReadOnlySpan<byte> input)
    {
        const uint Modulus = 65535;
        const string Mismatch = "a chunk does not match its checksum";
        Damage.Unless(input.Length >= 4, Mismatch);
        var content = input[..^4];
        uint sum = 0, sumOfSums = 0;
        for (var at = 0; at < content.Length; at += 2)
        {
            sum = (sum + (uint)(content[at] << 8) + (at + 1 < content.Length ? content[at + 1] : 0u)) % Modulus;
            sumOfSums = (sumOfSums + sum) % Modulus;
        }

        var stored = BinaryPrimitives.ReadUInt32LittleEndian(input[^4..]);
        Damage.Unless((stored & 0xFFFF) % Modulus == sum && (stored >> 16) % Modulus == sumOfSums, Mismatch);
        return content.Length;
    }
}
