using DbpCluster.Arrays.Storage;
using PureHDF;
using PureHDF.Filters;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>Unpacks a dataset's elements, as they are stored.</summary>
internal static class DatasetBytes
{
    private const int BlockBytes = 8 << 20;
    private const int BlockChunks = 1 << 14;

    // A dataset that was never written takes no room, and reads as its fill value.
    private const int UnwrittenBytes = 1 << 20;

    static DatasetBytes() => H5Filter.Register(new BoundedDeflateFilter());

    public static byte[] Read(NativeDataset dataset, string name, long fileLength)
    {
        var lengths = dataset.Space.Dimensions;
        var chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? dataset.Layout.Chunks : null;
        var (bytes, chunkBytes) = (Product(lengths) * dataset.Type.Size, Product(chunk ?? []) * dataset.Type.Size);
        var room = UnwrittenBytes + (fileLength * (PureHdfInternals.IsFiltered(dataset) ? Limits.DeflateRatio : 1.0));
        var outgrown = lengths.Zip(dataset.Space.MaxDimensions).Any(axis => axis.First > axis.Second);
        if (outgrown || Math.Max(bytes, chunkBytes) > Math.Min(room, Limits.ArrayBytes))
        {
            throw new InvalidDataException(
                $"the header of '{name}' claims {Wording.Bytes(Math.Max(bytes, chunkBytes))}, which the file cannot hold");
        }

        // Its pages stay untouched until data arrives for them.
        var elements = GC.AllocateUninitializedArray<byte>((int)bytes);
        if (bytes > 0 && chunk is null)
        {
            dataset.Read(elements.AsSpan());
        }
        else if (bytes > 0)
        {
            ReadBlocks(dataset, Block(lengths, chunk!, Math.Min(BlockChunks, BlockBytes / chunkBytes)), elements);
        }

        return elements;
    }

    /// <summary>Asked for all at once, the library would unpack a chunk again for each of its rows.</summary>
    private static void ReadBlocks(NativeDataset dataset, ulong[] block, Span<byte> elements)
    {
        var lengths = dataset.Space.Dimensions;
        var corner = new ulong[lengths.Length];
        for (var axis = 0; axis >= 0;)
        {
            var extent = block.Select((length, i) => Math.Min(length, lengths[i] - corner[i])).ToArray();
            var selection = new HyperslabSelection(lengths.Length, corner, extent);
            dataset.Read(new H5DatasetAccess(ChunkCache: new BlockCache()), elements, selection, selection, lengths);
            for (axis = lengths.Length - 1; axis >= 0 && (corner[axis] += block[axis]) >= lengths[axis]; axis--)
            {
                corner[axis] = 0;
            }
        }
    }

    /// <summary>The extent of up to so many whole chunks, and of one at least.</summary>
    private static ulong[] Block(ulong[] lengths, ulong[] chunk, double chunks)
    {
        var block = new ulong[lengths.Length];
        for (var axis = lengths.Length - 1; axis >= 0; axis--)
        {
            var along = Math.Clamp((ulong)chunks, 1, (lengths[axis] + chunk[axis] - 1) / chunk[axis]);
            block[axis] = along * chunk[axis];
            chunks /= along;
        }

        return block;
    }

    private static double Product(ulong[] lengths) => lengths.Aggregate(1.0, (product, length) => product * length);

    private sealed class BlockCache : IReadingChunkCache
    {
        private readonly Dictionary<ulong, Memory<byte>> _chunks = [];

        public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader) =>
            _chunks.TryGetValue(chunkIndex, out var chunk) ? chunk : _chunks[chunkIndex] = chunkReader();
    }
}
