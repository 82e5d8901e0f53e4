using System.Numerics;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Structures;

/// <summary>Where HDF5 keeps the links or attributes of an object that has many: a table of blocks that double in size.</summary>
internal sealed class FractalHeap
{
    private readonly Hdf5File _file;
    private readonly int _width;
    private readonly long _firstBlockBytes;
    private readonly long _largestDirectBytes;
    private readonly int _offsetBytes;
    private readonly int _lengthBytes;
    private readonly long _root;
    private readonly bool _rootIsDirect;

    public FractalHeap(Hdf5File file, long address)
    {
        _file = file;
        if (file.Read(address, 9).Signed("FRHP").Skip(3).Short() > 0)
        {
            throw new NotSupportedException("a compressed list of names");
        }

        var header = file.Read(address, 26 + (12 * file.LengthBytes) + (3 * file.AddressBytes)).Verified().Skip(10);
        var largestObject = header.Number(4);
        header.Skip((10 * file.LengthBytes) + (2 * file.AddressBytes));
        (_width, _firstBlockBytes, _largestDirectBytes) = (header.Short(), header.Length(), header.Length());
        _offsetBytes = (header.Short() + 7) / 8;
        _lengthBytes = Math.Min((BitOperations.Log2((ulong)_largestDirectBytes) + 7) / 8, Hdf5Bytes.BytesFor(largestObject));
        (_root, _rootIsDirect) = (header.Skip(2).Address(), header.Short() == 0);
        Damage.Unless(
            _width > 0 && _firstBlockBytes > 0 && _firstBlockBytes <= _largestDirectBytes, "an HDF5 heap has no blocks");
    }

    /// <summary>The object with this ID. Null for one too large for the blocks, which none of those that we need is.</summary>
    public Hdf5Bytes? Object(Hdf5Bytes id)
    {
        const int Managed = 0, Tiny = 2;
        var first = id.Byte();
        return (first >> 4) switch
        {
            Managed => _file.Read(AddressOf(id.Number(_offsetBytes)), id.Number(_lengthBytes)),
            Tiny => id.Part((first & 0xF) + 1),
            _ => null,
        };
    }

    private long AddressOf(long offset)
    {
        var (block, visited) = (_root, new HashSet<long>());
        for (var isDirect = _rootIsDirect; !isDirect;)
        {
            Hdf5File.Visit(visited, block);
            _file.Read(block, 4).Signed("FHIB");

            // The first two rows have blocks of one size, and each further row doubles it.
            var (row, blockBytes) = (0, _firstBlockBytes);
            for (; offset / _width >= blockBytes; row++)
            {
                offset -= _width * blockBytes;
                blockBytes = checked(blockBytes * (row == 0 ? 1 : 2));
            }

            (var column, offset) = Math.DivRem(offset, blockBytes);
            var entry = 5 + _file.AddressBytes + _offsetBytes + (((row * _width) + column) * _file.AddressBytes);
            (block, isDirect) = (_file.Read(block + entry, _file.AddressBytes).Address(), blockBytes <= _largestDirectBytes);
        }

        _file.Read(block, 4).Signed("FHDB");
        return block + offset;
    }
}
