using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Structures;

/// <summary>Walks HDF5's two kinds of B-tree, which index a group's links and a dataset's chunks.</summary>
internal static class BTree
{
    private const int Deepest = 32;

    // The signature, version, type and checksum of a version 2 node.
    private const int NodeFrame = 10;

    /// <summary>Each address in the leaves of a version 1 tree, with the key before it.</summary>
    public static IEnumerable<(Hdf5Bytes Key, long Child)> Version1(Hdf5File file, long root, int keyBytes)
    {
        var (nodes, visited) = (new Queue<long>([root]), new HashSet<long>());
        while (nodes.TryDequeue(out var address))
        {
            Hdf5File.Visit(visited, address);
            var start = file.Read(address, 8).Signed("TREE").Skip(1);
            var (level, children) = (start.Byte(), start.Short());
            var entries = file.Read(address + 8 + (2 * file.AddressBytes), children * (keyBytes + file.AddressBytes));
            while (entries.Left > 0)
            {
                var (key, child) = (entries.Part(keyBytes), entries.Address());
                if (level == 0)
                {
                    yield return (key, child);
                }
                else
                {
                    nodes.Enqueue(child);
                }
            }
        }
    }

    /// <summary>The records of a version 2 tree, in no particular order.</summary>
    public static IEnumerable<Hdf5Bytes> Version2(Hdf5File file, long address)
    {
        var header = file.Read(address, 22 + file.AddressBytes + file.LengthBytes).Signed("BTHD").Verified().Skip(2);
        var (nodeBytes, recordBytes, height) = (header.Number(4), header.Short(), header.Short());
        Damage.Unless(recordBytes > 0 && nodeBytes > NodeFrame && height <= Deepest, "an HDF5 B-tree has an impossible shape");
        var (countBytes, totalBytes) = PointerFields(nodeBytes - NodeFrame, recordBytes, height, file.AddressBytes);
        var nodes = new Queue<(long Address, long Records, int Height)>([(header.Skip(2).Address(), header.Short(), height)]);
        var visited = new HashSet<long>();
        while (nodes.TryDequeue(out var node) && node.Address != Hdf5Bytes.Undefined)
        {
            Hdf5File.Visit(visited, node.Address);
            var pointerBytes = node.Height == 0 ? 0 : file.AddressBytes + countBytes + totalBytes[node.Height - 1];
            var content = file.Read(node.Address, NodeFrame + (node.Records * recordBytes) + ((node.Records + 1) * pointerBytes))
                .Signed(node.Height == 0 ? "BTLF" : "BTIN").Verified().Skip(2);
            for (var record = 0; record < node.Records; record++)
            {
                yield return content.Part(recordBytes);
            }

            while (content.Left > 0)
            {
                var pointer = content.Part(pointerBytes);
                nodes.Enqueue((pointer.Address(), pointer.Number(countBytes), node.Height - 1));
            }
        }
    }

    /// <summary>A pointer counts its child's records, and those of the whole subtree, in as few bytes as the most need.</summary>
    private static (int CountBytes, int[] TotalBytes) PointerFields(long room, int recordBytes, int height, int addressBytes)
    {
        var most = room / recordBytes;
        var (countBytes, totalBytes) = (Hdf5Bytes.BytesFor(most), new int[height + 1]);
        for (var level = 1; level <= height; level++)
        {
            var pointerBytes = addressBytes + countBytes + totalBytes[level - 1];
            var records = (room - pointerBytes) / (recordBytes + pointerBytes);
            most = ((records + 1) * most) + records;
            totalBytes[level] = Hdf5Bytes.BytesFor(most);
        }

        return (countBytes, totalBytes);
    }
}
