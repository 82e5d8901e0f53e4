using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Structures;

/// <summary>The kinds of header message that are read.</summary>
internal enum MessageType
{
    Dataspace = 0x01,
    LinkInfo = 0x02,
    Datatype = 0x03,
    OldFillValue = 0x04,
    FillValue = 0x05,
    Link = 0x06,
    ExternalFiles = 0x07,
    Layout = 0x08,
    Filters = 0x0B,
    Attribute = 0x0C,
    SharedMessageTable = 0x0F,
    Continuation = 0x10,
    SymbolTable = 0x11,
    AttributeInfo = 0x15,
}

/// <summary>The messages that describe a group, a dataset or a named type.</summary>
internal sealed class ObjectHeader
{
    public const int SharedFlag = 2;

    private readonly List<(MessageType Type, bool IsShared, ReadOnlyMemory<byte> Body)> _messages = [];

    public ObjectHeader(Hdf5File file, long address)
    {
        (File, Address) = (file, address);
        var start = file.Read(address, 6);
        var isOld = file.Read(address, 1).Byte() == 1;
        var flags = isOld ? 0 : start.Signed("OHDR").Skip(1).Byte();
        var blocks = new Queue<Hdf5Bytes>([isOld ? file.Read(address + 16, file.Read(address + 8, 4).Number(4)) : First(flags)]);
        var visited = new HashSet<long>();
        var (typeBytes, padding) = isOld ? (2, 3) : (1, (flags & 4) != 0 ? 2 : 0);
        while (blocks.TryDequeue(out var block))
        {
            while (block.Left >= typeBytes + 3 + padding)
            {
                var (type, size, isShared) =
                    ((MessageType)block.Number(typeBytes), block.Short(), (block.Byte() & SharedFlag) != 0);
                var body = block.Skip(padding).Take(size);
                if (type == MessageType.Continuation)
                {
                    var pointer = new Hdf5Bytes(file, body);
                    var (next, length) = (pointer.Address(), pointer.Length());
                    Hdf5File.Visit(visited, next);
                    blocks.Enqueue(isOld ? file.Read(next, length) : file.Read(next, length).Signed("OCHK").Verified());
                }
                else if (Enum.IsDefined(type))
                {
                    _messages.Add((type, isShared, body));
                }
            }
        }
    }

    public Hdf5File File { get; }

    public long Address { get; }

    public bool IsGroup => Has(MessageType.SymbolTable) || Has(MessageType.LinkInfo);

    public bool IsDataset => Has(MessageType.Layout);

    public bool Has(MessageType type) => _messages.Exists(message => message.Type == type);

    public Hdf5Bytes? Find(MessageType type) => All(type).FirstOrDefault();

    public Hdf5Bytes Get(MessageType type) =>
        Find(type) ?? throw new InvalidDataException($"an HDF5 header lacks its {type} message");

    public IEnumerable<Hdf5Bytes> All(MessageType type) => _messages.Where(message => message.Type == type)
        .Select(
            message => message.IsShared ? Shared(type, new Hdf5Bytes(File, message.Body)) : new Hdf5Bytes(File, message.Body));

    /// <summary>A message that several objects share, from the heap of such messages.</summary>
    public Hdf5Bytes SharedInHeap(MessageType type, Hdf5Bytes heapId)
    {
        var pointer = File.Extension?.Own(MessageType.SharedMessageTable)
            ?? throw new InvalidDataException("an HDF5 header refers to shared messages, but there are none");
        var (address, indexes) = (pointer.Skip(1).Address(), pointer.Byte());
        var table = File.Read(address, 8 + (indexes * (14 + (2 * File.AddressBytes)))).Signed("SMTB").Verified();

        // The older fill value is shared among the newer ones.
        var typeFlag = 1 << (int)(type == MessageType.OldFillValue ? MessageType.FillValue : type);
        while (true)
        {
            var (types, heap) = (table.Skip(2).Short(), table.Skip(10 + File.AddressBytes).Address());
            if ((types & typeFlag) != 0)
            {
                return new FractalHeap(File, heap).Object(heapId)
                    ?? throw new NotSupportedException("a very large shared message");
            }
        }
    }

    /// <summary>Follows what stands in place of a message that is kept elsewhere, such as a named type.</summary>
    public Hdf5Bytes Shared(MessageType type, Hdf5Bytes pointer)
    {
        var (version, place) = (pointer.Byte(), pointer.Byte());
        return version == 3 && place == 1
            ? SharedInHeap(type, pointer)
            : File.Header(pointer.Skip(version == 1 ? 6 + File.LengthBytes : 0).Address()).Own(type);
    }

    private Hdf5Bytes Own(MessageType type)
    {
        var index = _messages.FindIndex(message => message.Type == type && !message.IsShared);
        Damage.Unless(index >= 0, $"an HDF5 header refers to a {type} message that is not there");
        return new Hdf5Bytes(File, _messages[index].Body);
    }

    private Hdf5Bytes First(int flags)
    {
        var (times, attributeLimits, sizeBytes) = ((flags & 0x20) != 0 ? 16 : 0, (flags & 0x10) != 0 ? 4 : 0, 1 << (flags & 3));
        var prefix = 6 + times + attributeLimits + sizeBytes;
        var size = File.Read(Address + prefix - sizeBytes, sizeBytes).Number(sizeBytes);
        return File.Read(Address, prefix + size + Hdf5Bytes.ChecksumBytes).Verified().Skip(prefix);
    }
}
