namespace DbpCluster.Arrays.Hdf5.Structures;

/// <summary>A member of a group. Only a hard link has an address: the others are described, and never followed.</summary>
internal sealed record Hdf5Link(string Name, long? Address, string Description = "another name for a listed group");

/// <summary>Lists a group, in whichever of its three forms it is stored.</summary>
internal static class Hdf5Links
{
    public static IEnumerable<Hdf5Link> Of(ObjectHeader group)
    {
        if (group.Find(MessageType.SymbolTable) is { } table)
        {
            return OfSymbolTable(group.File, table.Address(), table.Address());
        }

        var info = group.Get(MessageType.LinkInfo).Skip(1);
        var (heapAddress, index) = (info.Skip((info.Byte() & 1) != 0 ? 8 : 0).Address(), info.Address());
        if (heapAddress == Hdf5Bytes.Undefined)
        {
            return group.All(MessageType.Link).Select(Parse);
        }

        // The index is in the order of the names' hashes, which start its records.
        var heap = new FractalHeap(group.File, heapAddress);
        return BTree.Version2(group.File, index)
            .Select(record => Parse(heap.Object(record.Skip(4)) ?? throw new NotSupportedException("a very long name")))
            .OrderBy(link => link.Name, StringComparer.Ordinal);
    }

    private static Hdf5Link Parse(Hdf5Bytes message)
    {
        var flags = message.Skip(1).Byte();
        var type = (flags & 8) != 0 ? message.Byte() : 0;
        message.Skip(((flags & 4) != 0 ? 8 : 0) + ((flags & 0x10) != 0 ? 1 : 0));
        var name = message.Text(message.Number(1 << (flags & 3)));
        return type switch
        {
            0 => new Hdf5Link(name, message.Address()),
            1 => Soft(name, message.Text(message.Short())),
            _ => new Hdf5Link(name, null, "a link to another file (never followed)"),
        };
    }

    private static IEnumerable<Hdf5Link> OfSymbolTable(Hdf5File file, long tree, long heapAddress)
    {
        const int SoftLink = 2;
        var heap = file.Read(heapAddress, 8 + (2 * file.LengthBytes) + file.AddressBytes).Signed("HEAP").Skip(4);
        var size = heap.Length();
        var names = file.Read(heap.Skip(file.LengthBytes).Address(), size).Take(size);
        var (entryBytes, visited) = (file.LengthBytes + file.AddressBytes + 24, new HashSet<long>());
        foreach (var (_, node) in BTree.Version1(file, tree, file.LengthBytes))
        {
            Hdf5File.Visit(visited, node);
            var entries = file.Read(node + 8, file.Read(node, 8).Signed("SNOD").Skip(2).Short() * entryBytes);
            while (entries.Left > 0)
            {
                var entry = entries.Part(entryBytes);
                var (name, address) = (NameAt(entry.Length()), entry.Address());
                yield return entry.Number(4) == SoftLink
                    ? Soft(name, NameAt(entry.Skip(4).Number(4)))
                    : new Hdf5Link(name, address);
            }
        }

        string NameAt(long offset) => new Hdf5Bytes(file, names).Skip(offset).Name();
    }

    private static Hdf5Link Soft(string name, string target) => new(name, null, $"a link to '{Wording.Excerpt(target)}'");
}
