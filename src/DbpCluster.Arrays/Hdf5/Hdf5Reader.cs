using System.Text;
using DbpCluster.Arrays.Storage;
using PureHDF;
using PureHDF.VOL.Native;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>Reads an HDF5 file, or the MAT-file of version 7.3 that is one. Nothing outside the file is ever opened.</summary>
internal sealed class Hdf5Reader(string path, WatchedStream stream, bool isMatlab)
{
    private static readonly string[] MatlabNumbers =
        ["double", "single", "logical", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"];

    private readonly List<ArrayEntry> _entries = [];
    private readonly HashSet<ulong> _groups = [];

    /// <summary>The signature stands first, or after a user's block of 512, 1024, ... bytes.</summary>
    public static bool HasSignature(FileStream file)
    {
        ReadOnlySpan<byte> signature = [0x89, .. "HDF\r\n\u001A\n"u8];
        for (long start = 0; start + signature.Length <= file.Length; start = Math.Max(512, 2 * start))
        {
            file.Position = start;
            if (signature.SequenceEqual(file.ReadBytes(signature.Length)))
            {
                return true;
            }
        }

        return false;
    }

    public static List<ArrayEntry> List(string path, FileStream file, bool isMatlab)
    {
        file.Position = 0;
        var stream = new WatchedStream(file);
        return stream.Guard(() =>
        {
            var root = H5File.Open(stream, leaveOpen: true);
            if (PureHdfInternals.ClaimedLength(root) is var claimed && claimed > (ulong)stream.Length)
            {
                throw new InvalidDataException($"its header claims {claimed:N0} bytes, but it has {stream.Length:N0}");
            }

            var reader = new Hdf5Reader(path, stream, isMatlab);
            reader._groups.Add(PureHdfInternals.Address(root));
            reader.AddMembers(root, prefix: "", depth: 0);
            return reader._entries;
        });
    }

    private void AddMembers(NativeGroup group, string prefix, int depth)
    {
        // MATLAB keeps the content of cells and objects in groups named #refs# and #subsystem#.
        var links = PureHdfInternals.Links(group).Take(Limits.Entries + 1).ToList();
        Limits.RequireFewEntries(path, links.Count);
        foreach (var link in links.Where(link => !(isMatlab && link.Name.StartsWith('#'))))
        {
            Limits.RequireFewEntries(path, _entries.Count + _groups.Count);
            var name = prefix + link.Name;
            switch (link.Open?.Invoke())
            {
                case NativeDataset dataset:
                    _entries.Add(Entry(dataset, name));
                    break;
                case NativeGroup other when MatlabClass(other) is { } matlabClass and not "struct":
                    _entries.Add(ArrayEntry.Other(
                        name, [], other.AttributeExists("MATLAB_sparse") ? "a sparse matrix" : Describe(matlabClass)));
                    break;
                case NativeGroup when depth == Limits.Nesting:
                    _entries.Add(ArrayEntry.Other(name, [], $"a group more than {Limits.Nesting} levels deep"));
                    break;
                case NativeGroup members when _groups.Add(PureHdfInternals.Address(members)):
                    AddMembers(members, name + (isMatlab ? '.' : '/'), depth + 1);
                    break;
                case NativeGroup or null:
                    _entries.Add(ArrayEntry.Other(name, [], link.Description));
                    break;
            }
        }
    }

    private ArrayEntry Entry(NativeDataset dataset, string name)
    {
        // MATLAB writes its columns as HDF5's rows.
        long[] shape = [.. dataset.Space.Dimensions.Select(length => checked((long)length))];
        shape.AsSpan(0, isMatlab ? shape.Length : 0).Reverse();
        if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage || PureHdfInternals.HasExternalStorage(dataset))
        {
            return ArrayEntry.Other(name, shape, "stored in other files (never opened)");
        }

        var matlabClass = MatlabClass(dataset);
        if (dataset.Space.Type == H5DataspaceType.Null || (matlabClass is not null && dataset.AttributeExists("MATLAB_empty")))
        {
            return ArrayEntry.Other(name, [0, 0], "empty");
        }

        if (matlabClass == "char" && shape is [1, var letters] && dataset.Type.Size == 2)
        {
            return Text(name, shape, 2.0 * letters, () =>
                Encoding.Unicode.GetString(DatasetBytes.Read(dataset, name, stream.Length)));
        }

        if (matlabClass is not null && !MatlabNumbers.Contains(matlabClass))
        {
            return ArrayEntry.Other(name, shape, Describe(matlabClass));
        }

        if (Hdf5Element.Of(dataset.Type) is not { } element)
        {
            return dataset.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength && shape is []
                ? Text(name, shape, dataset.Type.Size, () => dataset.Read<string>() ?? "")
                : ArrayEntry.Other(name, shape, Describe(dataset.Type));
        }

        if (PureHdfInternals.UnknownFilter(dataset) is { } filter)
        {
            return ArrayEntry.Other(name, shape, $"compressed with {filter} (only gzip can be read)");
        }

        var isComplex = element.Imaginary is not null;
        var typeName = matlabClass is null ? element.Name : isComplex ? $"complex {matlabClass}" : matlabClass;
        var layout = isMatlab ? Layout.Matlab : Layout.RowMajor;
        return ArrayEntry.Numeric(name, shape, typeName, isComplex, element.Bytes, () =>
            element.ToArray(name, shape, layout, stream.Guard(() => DatasetBytes.Read(dataset, name, stream.Length))));
    }

    private ArrayEntry Text(string name, long[] shape, double bytes, Func<string> read) => ArrayEntry.Text(name, shape, () =>
    {
        Limits.RequireShortText(path, name, bytes);
        return stream.Guard(read);
    });

    private string? MatlabClass(NativeObject item) =>
        isMatlab && item.AttributeExists("MATLAB_class") ? item.Attribute("MATLAB_class").Read<string>() : null;

    private static string Describe(string matlabClass) => matlabClass switch
    {
        "cell" => "a cell array",
        "char" => "a list of strings",
        _ => $"a MATLAB {Wording.Excerpt(matlabClass)} object",
    };

    private string Describe(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.Reference when isMatlab => "a field of a struct array",
        H5DataTypeClass.Compound =>
            $"a compound of {Wording.Excerpt(string.Join(", ", type.Compound.Members.Select(member => member.Name)))}",
        H5DataTypeClass.String => "a list of strings",
        _ => $"of HDF5 type {type.Class}, {type.Size} bytes",
    };
}
