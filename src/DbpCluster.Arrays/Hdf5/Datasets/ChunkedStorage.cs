using DbpCluster.Arrays.Hdf5.Structures;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Datasets;

/// <summary>Where a chunk is in the file, and which of the dataset's filters were skipped for it.</summary>
internal readonly record struct StoredChunk(long Address, long Bytes, long SkippedFilters);

/// <summary>Finds a dataset's chunks through their index, and puts each in its place.</summary>
/// <remarks>A chunk's position counts whole chunks along each axis.</remarks>
internal sealed class ChunkedStorage
{
    private readonly Dataset _dataset;
    private readonly Hdf5File _file;
    private readonly long[] _chunkShape;
    private readonly int _chunkBytes;
    private readonly bool _filtersEdges;
    private readonly IEnumerable<(long[] Position, StoredChunk Chunk)> _chunks;

    /// <param name="dataset">Whose chunks they are.</param>
    /// <param name="version">That of the layout message.</param>
    /// <param name="axes">In versions 1 and 2, the number of sizes in it.</param>
    /// <param name="layout">The rest of the message.</param>
    public ChunkedStorage(Dataset dataset, int version, int axes, Hdf5Bytes layout)
    {
        (_dataset, _file) = (dataset, dataset.File);
        var flags = version >= 4 ? layout.Byte() : 0;
        axes = version >= 3 ? layout.Byte() : axes;
        var (tree, sizeBytes) = version >= 4 ? (Hdf5Bytes.Undefined, layout.Byte()) : (layout.Address(), 4);

        // The size of an element is given as one more axis.
        long[] sizes = [.. Enumerable.Range(0, axes).Select(_ => layout.Number(sizeBytes))];
        Damage.Unless(
            axes > 1 && axes == dataset.Shape.Length + 1 && sizes.All(size => size > 0) && sizes[^1] == dataset.Type.Size,
            "a dataset's chunks do not fit its shape");
        _chunkShape = sizes[..^1];
        _chunkBytes = Limits.Count(sizes) is <= Limits.ArrayBytes and var bytes
            ? (int)bytes
            : throw new NotSupportedException($"chunks of more than {Wording.Bytes(Limits.ArrayBytes)}");
        _filtersEdges = (flags & 1) == 0;
        _chunks = version >= 4 ? InNewerIndex(layout, isSingleFiltered: (flags & 2) != 0) : Unless(tree, InOlderTree);
    }

    public void ReadInto(Records records)
    {
        var shape = _dataset.Shape;
        foreach (var (position, chunk) in _chunks)
        {
            // A dataset that has shrunk may keep chunks beyond its end.
            long[] corner = [.. position.Zip(_chunkShape, (index, length) => checked(index * length))];
            long[] extent = [.. corner.Select((start, axis) => Math.Min(_chunkShape[axis], shape[axis] - start))];
            Damage.Unless(corner.All(start => start >= 0), "a chunk lies before the start of its dataset");
            if (chunk.Address != Hdf5Bytes.Undefined && extent.All(length => length > 0))
            {
                var isFiltered = _dataset.Filters.Any && (_filtersEdges || extent.SequenceEqual(_chunkShape));
                var source = isFiltered
                    ? _dataset.Filters.Undo(_file.At(chunk.Address, chunk.Bytes), chunk, _chunkBytes)
                    : _file.At(chunk.Address, _chunkBytes);
                CopyRows(source, corner, extent, records);
            }
        }
    }

    private static IEnumerable<(long[], StoredChunk)> Unless(long address, Func<long, IEnumerable<(long[], StoredChunk)>> read) =>
        address == Hdf5Bytes.Undefined ? [] : read(address);

    private void CopyRows(Stream source, long[] corner, long[] extent, Records records)
    {
        var (start, index) = (source.Position, new long[extent.Length]);
        for (var axis = 0; axis >= 0;)
        {
            long inChunk = 0, inDataset = 0;
            for (var i = 0; i < index.Length; i++)
            {
                inChunk = (inChunk * _chunkShape[i]) + index[i];
                inDataset = (inDataset * _dataset.Shape[i]) + corner[i] + index[i];
            }

            source.Position = start + (inChunk * records.Size);
            records.ReadRun(source, (int)inDataset, (int)extent[^1]);
            for (axis = index.Length - 2; axis >= 0 && ++index[axis] == extent[axis]; axis--)
            {
                index[axis] = 0;
            }
        }
    }

    private IEnumerable<(long[], StoredChunk)> InOlderTree(long root) =>
        BTree.Version1(_file, root, keyBytes: 16 + (8 * _chunkShape.Length)).Select(entry =>
        {
            var chunk = new StoredChunk(entry.Child, entry.Key.Number(4), entry.Key.Number(4));
            long[] corner = [.. _chunkShape.Select(_ => entry.Key.Number(8))];
            Damage.Unless(corner.Zip(_chunkShape).All(axis => axis.First % axis.Second == 0), "a chunk lies off its grid");
            return (corner.Zip(_chunkShape, (start, length) => start / length).ToArray(), chunk);
        });

    private IEnumerable<(long[], StoredChunk)> InNewerIndex(Hdf5Bytes layout, bool isSingleFiltered)
    {
        const int Single = 1, Implicit = 2, FixedArray = 3, ExtensibleArray = 4, Tree = 5;
        switch (layout.Byte())
        {
            case Single:
                var (bytes, skipped) = isSingleFiltered ? (layout.Length(), layout.Number(4)) : (_chunkBytes, 0);
                return [(new long[_chunkShape.Length], new StoredChunk(layout.Address(), bytes, skipped))];
            case Implicit:
                return Unless(layout.Address(), BackToBack);
            case FixedArray:
                return Unless(layout.Skip(1).Address(), address => Numbered(ChunkArrays.Fixed(_file, address)));
            case ExtensibleArray:
                return Unless(layout.Skip(5).Address(), address => Numbered(ChunkArrays.Extensible(_file, address)));
            case Tree:
                return Unless(layout.Skip(6).Address(), address => BTree.Version2(_file, address).Select(record =>
                {
                    var chunk = Entry(record.Part(record.Left - (8 * _chunkShape.Length)));
                    return (_chunkShape.Select(_ => record.Number(8)).ToArray(), chunk);
                }));
            case var other:
                throw new NotSupportedException($"HDF5's chunk index {other}");
        }
    }

    private IEnumerable<(long[], StoredChunk)> BackToBack(long address)
    {
        var count = Enumerable.Range(0, _chunkShape.Length).Aggregate(1L, (product, axis) => checked(product * MostChunks(axis)));
        _file.At(address, checked(count * _chunkBytes));
        for (long number = 0; number < count; number++)
        {
            yield return (Position(number), new StoredChunk(address + (number * _chunkBytes), _chunkBytes, 0));
        }
    }

    private IEnumerable<(long[], StoredChunk)> Numbered(IEnumerable<(long Number, Hdf5Bytes Entry)> entries) =>
        entries.Select(entry => (entry.Number, Chunk: Entry(entry.Entry)))
            .Where(entry => entry.Chunk.Address != Hdf5Bytes.Undefined)
            .Select(entry => (Position(entry.Number), entry.Chunk));

    /// <summary>An address, and for a filtered chunk its size and the filters skipped.</summary>
    private StoredChunk Entry(Hdf5Bytes entry) => entry.Left == _file.AddressBytes
        ? new StoredChunk(entry.Address(), _chunkBytes, 0)
        : new StoredChunk(entry.Address(), entry.Number(entry.Left - 4), entry.Number(4));

    /// <summary>
    /// Chunks are numbered over the dataset's maximum shape, so that growing renumbers none. An axis without a limit runs
    /// slowest, and the others follow in row-major order.
    /// </summary>
    private long[] Position(long number)
    {
        var position = new long[_chunkShape.Length];
        var slowest = Math.Max(0, Array.IndexOf(_dataset.MaximumShape, Hdf5Bytes.Undefined));
        for (var axis = position.Length - 1; axis >= 0; axis--)
        {
            if (axis != slowest)
            {
                (number, position[axis]) = Math.DivRem(number, MostChunks(axis));
            }
        }

        position[slowest] = number;
        return position;
    }

    private long MostChunks(int axis)
    {
        Damage.Unless(_dataset.MaximumShape[axis] > 0, "a dataset's index of chunks does not fit its shape");
        return ((_dataset.MaximumShape[axis] - 1) / _chunkShape[axis]) + 1;
    }
}
