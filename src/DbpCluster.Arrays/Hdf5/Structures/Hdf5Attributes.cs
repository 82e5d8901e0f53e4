using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Structures;

/// <summary>An object's attributes, by which MATLAB, Octave and netCDF say what it was to them.</summary>
internal sealed class Hdf5Attributes
{
    private readonly ObjectHeader _header;
    private readonly Dictionary<string, (bool IsTypeShared, Hdf5Bytes Type, Hdf5Bytes Value)> _attributes = [];

    public Hdf5Attributes(ObjectHeader header)
    {
        _header = header;
        foreach (var message in header.All(MessageType.Attribute).Concat(InHeap()))
        {
            var (version, flags) = (message.Byte(), message.Byte());
            var (nameBytes, typeBytes, spaceBytes) = (message.Short(), message.Short(), message.Short());
            var name = message.Skip(version >= 3 ? 1 : 0).Text(Padded(nameBytes));
            var type = message.Part(Padded(typeBytes));
            _attributes[name] = (version > 1 && (flags & 1) != 0, type, message.Skip(Padded(spaceBytes)));

            int Padded(int bytes) => version == 1 ? (bytes + 7) / 8 * 8 : bytes;
        }
    }

    public bool Has(string name) => _attributes.ContainsKey(name);

    /// <summary>Takes out an attribute that is text. Null where there is none of that name.</summary>
    public string? TakeText(string name) => Take(name) is var (type, value) ? type.TextOf(_header.File, value) : null;

    /// <summary>Takes out an attribute that is a number. Null where there is none of that name.</summary>
    public double? TakeNumber(string name) => Take(name) is ({ Element: { } element }, var value)
        ? element.Real.In(new Records(1, element.Bytes, value.Take(element.Bytes).Span))[0]
        : null;

    private (Datatype Type, Hdf5Bytes Value)? Take(string name) => _attributes.Remove(name, out var found)
        ? (Datatype.Parse(found.IsTypeShared ? _header.Shared(MessageType.Datatype, found.Type) : found.Type), found.Value)
        : null;

    private IEnumerable<Hdf5Bytes> InHeap()
    {
        if (_header.Find(MessageType.AttributeInfo)?.Skip(1) is not { } info
            || info.Skip((info.Byte() & 1) != 0 ? 2 : 0).Address() is not (not Hdf5Bytes.Undefined and var heapAddress))
        {
            return [];
        }

        var heap = new FractalHeap(_header.File, heapAddress);
        return BTree.Version2(_header.File, info.Address())
            .Select(record => (Id: record.Part(8), IsShared: (record.Byte() & ObjectHeader.SharedFlag) != 0))
            .Select(record => record.IsShared ? _header.SharedInHeap(MessageType.Attribute, record.Id) : heap.Object(record.Id))
            .OfType<Hdf5Bytes>();
    }
}
