using DbpCluster.Arrays.Hdf5.Datasets;
using DbpCluster.Arrays.Hdf5.Structures;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>
/// Lists an HDF5 file's datasets as <c>group/H</c>. MATLAB and Octave lay their variables out in ways of their own.
/// </summary>
internal sealed class Hdf5Reader(string path)
{
    public const string Repack = "h5repack -f GZIP=4 OLD.h5 NEW.h5";

    private readonly HashSet<long> _groups = [];

    /// <summary>A reader that has visited no group yet, for the walk into one element of a cell or struct array.</summary>
    public Hdf5Reader Afresh => new(path);

    public static (string Format, List<ArrayEntry> Entries) List(string path, FileStream stream, long superblock, bool isMatlab)
    {
        var (reader, root) = (new Hdf5Reader(path), new Hdf5File(stream, superblock).Root);
        reader._groups.Add(root.Address);
        if (isMatlab)
        {
            return ("MATLAB 7.3", [.. new Matlab73Layout(reader).Variables(root)]);
        }

        var isOctave = reader.Links(root).Any(link => link.Address is { } at && OctaveLayout.IsVariable(root.File.Header(at)));
        return (isOctave ? "Octave HDF5" : "HDF5", [.. reader.Members(root, prefix: "", depth: 0)]);
    }

    /// <summary>A dataset as an array of numbers, or as the reason why it is none.</summary>
    /// <param name="dataset">The dataset.</param>
    /// <param name="name">What to call it.</param>
    /// <param name="layout">In MATLAB's, its columns are HDF5's rows, and so its axes are reversed.</param>
    /// <param name="type">What its own program calls the type, if not as NumPy does.</param>
    public static ArrayEntry Numbers(Dataset dataset, string name, Layout layout, string? type = null)
    {
        var shape = ShapeOf(dataset, layout);
        return dataset switch
        {
            { IsInOtherFiles: true } => new ArrayEntry(name, shape, "stored in other files (never opened)"),
            { IsNull: true } => ArrayEntry.Empty(name),
            { Type.Element: null } => new ArrayEntry(name, shape, Describe(dataset.Type)),
            { Filters.Unknown: { } filter } => Unknown(name, shape, filter),
            _ => ArrayEntry.Numeric(name, shape, layout, dataset.Type.Element, dataset.Read, type),
        };
    }

    public static long[] ShapeOf(Dataset dataset, Layout layout) => layout == Layout.Matlab
        ? [.. Enumerable.Reverse(dataset.Shape), .. Enumerable.Repeat(1L, Math.Max(0, 2 - dataset.Shape.Length))]
        : dataset.Shape;

    public List<Hdf5Link> Links(ObjectHeader group)
    {
        var links = Hdf5Links.Of(group).Take(Limits.Entries + 1).ToList();
        Limits.RequireFewEntries(path, links.Count);
        return links;
    }

    /// <summary>The entries of each link's object. A group that is reached by a second name is only listed.</summary>
    public IEnumerable<ArrayEntry> Follow(
        ObjectHeader group, IEnumerable<Hdf5Link> links, string prefix, int depth,
        Func<ObjectHeader, string, IEnumerable<ArrayEntry>> entriesOf)
    {
        var entries = new List<ArrayEntry>();
        foreach (var link in links)
        {
            var (name, item) = (prefix + link.Name, link.Address is { } address ? group.File.Header(address) : null);
            try
            {
                entries.AddRange(
                    item is null || (item.IsGroup && !_groups.Add(item.Address)) ? [new ArrayEntry(name, [], link.Description)]
                    : item.IsGroup && depth == Limits.Nesting
                        ? [new ArrayEntry(name, [], $"a group more than {depth} levels deep")]
                    : entriesOf(item, name));
            }
            catch (NotSupportedException feature)
            {
                entries.Add(Unknown(name, [], feature.Message));
            }

            Limits.RequireFewEntries(path, entries.Count);
        }

        return entries;
    }

    public ArrayEntry Text(string name, long[] shape, double bytes, Func<string> read) => ArrayEntry.Text(name, shape, () =>
    {
        Limits.RequireShortText(path, name, bytes);
        return read();
    });

    private static ArrayEntry Unknown(string name, long[] shape, string feature) =>
        new ArrayEntry(name, shape, $"saved with {feature}, which dbp cannot read (`{Repack}` saves it again)");

    private static string Describe(Datatype type) => type.Class switch
    {
        TypeClass.Compound => $"a compound of {Wording.Excerpt(string.Join(", ", type.Members))}",
        _ when type.IsText => "a list of strings",
        _ => $"of HDF5 type {type.Class}, {type.Size} bytes",
    };

    private IEnumerable<ArrayEntry> Members(ObjectHeader group, string prefix, int depth) =>
        Follow(group, Links(group), prefix, depth, (item, name) =>
            OctaveLayout.IsVariable(item) ? new OctaveLayout(this).Variable(item, name, depth + 1)
            : item.IsGroup ? Members(item, name + '/', depth + 1)
            : item.IsDataset ? [Entry(new Dataset(item, name), name)]
            : []);

    private ArrayEntry Entry(Dataset dataset, string name)
    {
        var entry = dataset is { Type.IsText: true, Shape: [], IsNull: false, IsInOtherFiles: false }
            ? Text(name, [], dataset.Type.Size, dataset.ReadText)
            : Numbers(dataset, name, Layout.RowMajor);
        return entry.Read is { } read ? entry with { Read = () => NetCdfConventions.Apply(dataset, read()) } : entry;
    }
}
