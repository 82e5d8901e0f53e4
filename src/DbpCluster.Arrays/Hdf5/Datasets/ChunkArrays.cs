using System.Numerics;
using DbpCluster.Arrays.Hdf5.Structures;
using DbpCluster.Arrays.Storage;
using static DbpCluster.Arrays.Hdf5.Structures.Hdf5Bytes;

namespace DbpCluster.Arrays.Hdf5.Datasets;

/// <summary>HDF5's fixed and extensible arrays, which list a dataset's chunks by number.</summary>
/// <remarks>A long block of entries is split into pages, and a bitmap says which of them were ever written.</remarks>
internal static class ChunkArrays
{
    public static IEnumerable<(long Number, Hdf5Bytes Entry)> Fixed(Hdf5File file, long address)
    {
        var header = file.Read(address, 12 + file.LengthBytes + file.AddressBytes).Signed("FAHD").Verified().Skip(2);
        var array = new Entries(file, header.Byte(), header.Byte());
        var (count, block) = (header.Length(), header.Address());
        if (block == Undefined)
        {
            return [];
        }

        var (prefix, pages) = (6 + file.AddressBytes, array.Pages(count));
        var contentBytes = pages == 0 ? count * array.EntryBytes : (pages + 7) / 8;
        var content = file.Read(block, prefix + contentBytes + ChecksumBytes).Signed("FADB").Verified().Skip(prefix - 4);
        return pages == 0
            ? array.Split(content, 0)
            : array.InPages(block + prefix + contentBytes + ChecksumBytes, 0, count, content.Take(contentBytes), 0);
    }

    /// <summary>
    /// The first entries are in the index block. The others are in data blocks, grouped into super blocks that in turn double
    /// the size and the number of their data blocks. The index block points to the first data blocks itself.
    /// </summary>
    public static IEnumerable<(long Number, Hdf5Bytes Entry)> Extensible(Hdf5File file, long address)
    {
        var header = file.Read(address, 16 + (6 * file.LengthBytes) + file.AddressBytes).Signed("EAHD").Verified().Skip(2);
        var (entryBytes, numberBits, inIndex) = (header.Byte(), header.Byte(), header.Byte());
        var (smallestBlock, fewestBlocks) = (header.Byte(), header.Byte());
        var array = new Entries(file, entryBytes, header.Byte());
        var indexAddress = header.Skip(6 * file.LengthBytes).Address();
        var (superBlocks, direct) = (1 + numberBits - BitOperations.Log2(smallestBlock), 2 * BitOperations.Log2(fewestBlocks));
        Damage.Unless(numberBits < 62 && fewestBlocks > 0 && superBlocks >= direct, "an HDF5 index has an impossible shape");
        if (indexAddress == Undefined)
        {
            yield break;
        }

        var addresses = 1 + (2 * (fewestBlocks - 1)) + superBlocks - direct;
        var index = file.Read(indexAddress, 10 + (inIndex * entryBytes) + (addresses * file.AddressBytes))
            .Signed("EAIB").Verified().Skip(2 + file.AddressBytes);
        foreach (var entry in array.Split(index.Part(inIndex * entryBytes), 0))
        {
            yield return entry;
        }

        var (prefix, visited) = (6 + file.AddressBytes + ((numberBits + 7) / 8), new HashSet<long>());
        long first = inIndex;
        for (var super = 0; super < superBlocks; super++)
        {
            var (blocks, count) = (1L << (super / 2), (long)smallestBlock << ((super + 1) / 2));
            var pages = array.Pages(count);
            var bitmapBytes = super < direct ? 0 : blocks * ((pages + 7) / 8);
            var pointers = super < direct ? index
                : index.Address() is not Undefined and var place
                    ? Block(place, "EASB", bitmapBytes + (blocks * file.AddressBytes))
                : null;
            var bitmap = pointers?.Take(bitmapBytes) ?? default;
            for (long block = 0; pointers is not null && block < blocks; block++)
            {
                var (data, start) = (pointers.Address(), first + (block * count));
                var entries = data == Undefined ? []
                    : pages == 0 ? array.Split(Block(data, "EADB", count * entryBytes), start)
                    : array.InPages(data + prefix + ChecksumBytes, start, count, bitmap, block * pages);
                foreach (var entry in entries)
                {
                    yield return entry;
                }
            }

            first += blocks * count;
        }

        Hdf5Bytes Block(long at, string signature, long contentBytes)
        {
            Hdf5File.Visit(visited, at);
            return file.Read(at, prefix + contentBytes + ChecksumBytes).Signed(signature).Verified().Skip(prefix - 4);
        }
    }

    private sealed record Entries(Hdf5File File, int EntryBytes, int PageBits)
    {
        /// <summary>The pages of a block of this many entries. None where it fits in one.</summary>
        public long Pages(long count)
        {
            Damage.Unless(EntryBytes > 0 && PageBits < 32, "an HDF5 index has an impossible shape");
            return count > 1L << PageBits ? ((count - 1) >> PageBits) + 1 : 0;
        }

        public IEnumerable<(long, Hdf5Bytes)> Split(Hdf5Bytes entries, long first)
        {
            while (entries.Left > 0)
            {
                yield return (first++, entries.Part(EntryBytes));
            }
        }

        public IEnumerable<(long, Hdf5Bytes)> InPages(long address, long first, long count, ReadOnlyMemory<byte> bitmap, long bit)
        {
            for (long done = 0; done < count; done += 1L << PageBits, bit++)
            {
                var bytes = (Math.Min(count - done, 1L << PageBits) * EntryBytes) + ChecksumBytes;
                var isWritten = (new Hdf5Bytes(File, bitmap).Skip(bit / 8).Byte() & (0x80 >> (int)(bit % 8))) != 0;
                foreach (var entry in isWritten ? Split(File.Read(address, bytes).Verified(), first + done) : [])
                {
                    yield return entry;
                }

                address += bytes;
            }
        }
    }
}
