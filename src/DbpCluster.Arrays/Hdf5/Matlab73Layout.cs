using System.Text;
using DbpCluster.Arrays.Hdf5.Datasets;
using DbpCluster.Arrays.Hdf5.Structures;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>
/// Reads a MAT-file of version 7.3: HDF5 with a class on each object, and references for the elements of cells.
/// </summary>
internal sealed class Matlab73Layout(Hdf5Reader reader)
{
    private static readonly string[] NumberClasses =
        ["double", "single", "logical", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"];

    // MATLAB keeps the content of cells and objects in groups named #refs# and #subsystem#.
    public IEnumerable<ArrayEntry> Variables(ObjectHeader root) =>
        Fields(root, reader.Links(root).FindAll(link => !link.Name.StartsWith('#')), prefix: "", depth: 0);

    private static string Describe(string matlabClass) =>
        matlabClass == "char" ? "a list of strings" : $"a MATLAB {Wording.Excerpt(matlabClass)} object";

    private IEnumerable<ArrayEntry> Fields(ObjectHeader group, List<Hdf5Link> links, string prefix, int depth) =>
        reader.Follow(group, links, prefix, depth, (item, name) => Value(item, name, depth));

    private IEnumerable<ArrayEntry> Value(ObjectHeader item, string name, int depth)
    {
        var attributes = new Hdf5Attributes(item);
        var matlabClass = attributes.TakeText("MATLAB_class");
        return item.IsDataset ? [attributes.Has("MATLAB_empty") ? ArrayEntry.Empty(name) : Array(item, name, matlabClass)]
            : !item.IsGroup ? []
            : matlabClass is null or "struct" ? Struct(item, name, depth)
            : [new ArrayEntry(name, [], attributes.Has("MATLAB_sparse") ? "a sparse matrix" : Describe(matlabClass))];
    }

    /// <summary>In a struct array, each field is an array of references without a class.</summary>
    private IEnumerable<ArrayEntry> Struct(ObjectHeader group, string name, int depth)
    {
        var links = reader.Links(group);
        var fields = links.Select(link => link.Address is { } address && group.File.Header(address) is { IsDataset: true } field
            && !new Hdf5Attributes(field).Has("MATLAB_class")
            && new Dataset(field, name) is { Type.IsObjectReference: true } references
                ? new Field(link.Name, references)
                : null).TakeWhile(field => field is not null).OfType<Field>().ToList();
        if (fields.Count == 0 || fields.Count < links.Count)
        {
            return Fields(group, links, name + '.', depth + 1);
        }

        return
        [
            ArrayEntry.Structs(name, Hdf5Reader.ShapeOf(fields[0].References, Layout.Matlab), (index, element) =>
                fields.SelectMany(field => Referenced(field, index, $"{element}.{field.Name}"))),
        ];
    }

    private ArrayEntry Array(ObjectHeader item, string name, string? matlabClass)
    {
        var dataset = new Dataset(item, name);
        var shape = Hdf5Reader.ShapeOf(dataset, Layout.Matlab);
        if (matlabClass == "cell" && dataset.Type.IsObjectReference)
        {
            var cells = new Field(name, dataset);
            return ArrayEntry.Cells(name, shape, (index, element) => Referenced(cells, index, element));
        }

        if (matlabClass == "char" && shape is [1, var letters] && dataset.Type.Size == 2)
        {
            return reader.Text(name, shape, 2.0 * letters, () => Encoding.Unicode.GetString(dataset.Read().ToArray()));
        }

        var type = matlabClass is not null && dataset.Type.Element is { IsComplex: true }
            ? $"complex {matlabClass}"
            : matlabClass;
        return matlabClass is null || NumberClasses.Contains(matlabClass)
            ? Hdf5Reader.Numbers(dataset, name, Layout.Matlab, type)
            : new ArrayEntry(name, shape, Describe(matlabClass));
    }

    private IEnumerable<ArrayEntry> Referenced(Field field, int index, string name)
    {
        var file = field.References.File;
        Damage.Unless(index < Limits.Count(field.References.Shape), "the fields of a struct array differ in length");
        var address = new Hdf5Bytes(file, field.Addresses.Value[index].ToArray()).Address();
        return new Matlab73Layout(reader.Afresh).Value(file.Header(address), name, depth: 0);
    }

    private sealed record Field(string Name, Dataset References)
    {
        public Lazy<Records> Addresses { get; } = new(References.Read);
    }
}
