using System.IO.Compression;
using PureHDF.Filters;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>Stands in for PureHDF's deflate filter, which lets a chunk unpack to any size.</summary>
internal sealed class BoundedDeflateFilter : IH5Filter
{
    // A filter that ran before this one may have added a checksum or a header of its own.
    private const int Slack = 64;

    public ushort FilterId => DeflateFilter.Id;

    public string Name => "deflate";

    public Memory<byte> Filter(FilterInfo info)
    {
        using var packed = new ZLibStream(new MemoryStream(info.Buffer.ToArray()), CompressionMode.Decompress);
        var chunk = GC.AllocateUninitializedArray<byte>(info.ChunkSize + Slack);
        var length = packed.ReadAtLeast(chunk, chunk.Length, throwOnEndOfStream: false);
        return length < chunk.Length
            ? chunk.AsMemory(0, length)
            : throw new InvalidDataException("a chunk unpacks past its size");
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
        throw new NotSupportedException("This filter only unpacks.");
}
