using DbpCluster.Arrays.Hdf5.Structures;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5.Datasets;

/// <summary>An HDF5 array: its shape and type, and its elements in row-major order.</summary>
internal sealed class Dataset
{
    private const int Compact = 0, Contiguous = 1, Chunked = 2;

    private readonly ObjectHeader _header;
    private readonly string _name;

    public Dataset(ObjectHeader header, string name)
    {
        (_header, _name) = (header, name);
        var space = header.Get(MessageType.Dataspace);
        var (version, rank, flags) = (Hdf5File.Known(space.Byte(), 2, "shapes"), space.Byte(), space.Byte());
        IsNull = space.Part(version == 1 ? 5 : 1).Byte() == 2 && version > 1;
        Shape = [.. Enumerable.Range(0, rank).Select(_ => space.Length())];
        MaximumShape = (flags & 1) != 0 ? [.. Shape.Select(_ => space.Length())] : Shape;
        Damage.Unless(rank <= Limits.Rank && !Shape.Contains(Hdf5Bytes.Undefined), $"'{name}' has an impossible shape");
        Type = Datatype.Parse(header.Get(MessageType.Datatype));
        Filters = new FilterPipeline(header.Find(MessageType.Filters));
        IsInOtherFiles = OpenLayout().Class > Chunked || header.Has(MessageType.ExternalFiles);
    }

    public Hdf5File File => _header.File;

    public long[] Shape { get; }

    /// <summary>How far each axis may grow. <see cref="Hdf5Bytes.Undefined"/> is without limit.</summary>
    public long[] MaximumShape { get; }

    /// <summary>Whether it has no elements, not even the one of a scalar.</summary>
    public bool IsNull { get; }

    public Datatype Type { get; }

    public FilterPipeline Filters { get; }

    /// <summary>Whether its storage is virtual or external.</summary>
    public bool IsInOtherFiles { get; }

    public Hdf5Attributes Attributes => new(_header);

    /// <summary>What a number reads as that was never written, if the file says so.</summary>
    public double? Fill =>
        FillValue() is { IsEmpty: false } bytes ? Type.Element?.Real.In(new Records(1, Type.Size, bytes.Span))[0] : null;

    /// <summary>Every element. Those that were never written have the dataset's fill value.</summary>
    public Records Read()
    {
        var (count, bytes) = (Limits.Count(Shape), Limits.Count(Shape) * Type.Size);
        var claim = $"the header of '{_name}' claims {Wording.Bytes(bytes)}, which the file cannot hold";
        var isOutgrown = Shape.Zip(MaximumShape).Any(axis => axis.Second != Hdf5Bytes.Undefined && axis.First > axis.Second);
        Damage.Unless(!isOutgrown && !IsInOtherFiles && bytes <= Limits.ArrayBytes, claim);
        var records = new Records((int)count, Type.Size, FillValue().Span);
        var (version, storage, axes, layout) = OpenLayout();
        if (count == 0)
        {
            return records;
        }

        if (storage == Chunked)
        {
            new ChunkedStorage(this, version, axes, layout).ReadInto(records);
        }
        else if (storage == Compact)
        {
            var size = version < 3 ? layout.Skip(4 * axes).Number(4) : layout.Short();
            Damage.Unless(size == bytes, claim);
            records.ReadRun(new MemoryStream(layout.Take(size).ToArray()), 0, (int)count);
        }
        else if (storage == Contiguous && layout.Address() is not Hdf5Bytes.Undefined and var address)
        {
            Damage.Unless(version < 3 || layout.Length() >= bytes, claim);
            records.ReadRun(File.At(address, (long)bytes), 0, (int)count);
        }

        return records;
    }

    /// <summary>The one element of a dataset of text.</summary>
    public string ReadText() => Type.TextOf(File, new Hdf5Bytes(File, Read()[0].ToArray())) ?? "";

    /// <summary>The layout message, after its start. Only its first two versions count the axes there.</summary>
    private (int Version, int Class, int Axes, Hdf5Bytes Fields) OpenLayout()
    {
        var layout = _header.Get(MessageType.Layout);
        var version = Hdf5File.Known(layout.Byte(), 5, "layouts");
        var axes = version < 3 ? layout.Byte() : 0;
        return (version, layout.Byte(), axes, layout.Skip(version < 3 ? 5 : 0));
    }

    private ReadOnlyMemory<byte> FillValue()
    {
        var message = _header.Find(MessageType.FillValue);
        var isGiven = message?.Byte() switch
        {
            null => (message = _header.Find(MessageType.OldFillValue)) is not null,
            < 3 => message.Skip(2).Byte() != 0,
            _ => (message.Byte() & 0x20) != 0,
        };
        return isGiven && message!.Number(4) == Type.Size ? message.Take(Type.Size) : default;
    }
}
