using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Files;

/// <summary>
/// A file's entries by name. Cells and struct arrays are opened on demand, by MATLAB's <c>H{2}</c> and <c>s(2).H</c>.
/// </summary>
internal sealed partial class ArrayCatalogue
{
    private const int ListedElements = 100;
    private const int MostStacked = 200_000;

    private readonly string _path;
    private readonly Dictionary<string, ArrayEntry> _entries = [];
    private readonly Dictionary<string, List<ArrayEntry>> _opened = [];

    public ArrayCatalogue(string path, IEnumerable<ArrayEntry> entries)
    {
        _path = path;
        Outermost = Add(entries);
    }

    /// <summary>The entries in the file's order, without what is in cells and struct arrays.</summary>
    public IReadOnlyList<ArrayEntry> Outermost { get; }

    /// <summary>The outermost entries, each followed by its first elements if it has any.</summary>
    public IEnumerable<ArrayEntry> WithElements() =>
        Outermost.SelectMany(entry => FirstElements(entry).Prepend(entry)).Take(Limits.Entries);

    public ArrayEntry? Find(string name)
    {
        // HDF5's tools print a path with a leading slash.
        if ((_entries.GetValueOrDefault(name) ?? _entries.GetValueOrDefault(name.TrimStart('/'))) is { } known)
        {
            return known;
        }

        foreach (var index in Subscript().Matches(name).Take(Limits.Nesting))
        {
            var (before, after) = (name[..index.Index], name[(index.Index + index.Length)..]);
            if (_entries.GetValueOrDefault(before) is { Elements: { } elements } container)
            {
                Open(container, LinearIndex(container, index, elements.Brackets), before + index.Value);
            }
            else if (index.Value == "(1)" && after.StartsWith('.'))
            {
                // A struct is also a struct array of one.
                return Find(before + after);
            }
        }

        return _entries.GetValueOrDefault(name);
    }

    /// <summary>
    /// All elements of a cell array <c>H</c>, or a field <c>s.H</c> of all of a struct array, behind the container's own long
    /// axes. Null unless they are several arrays of numbers, of one shape.
    /// </summary>
    public ArrayEntry? Stack(string name)
    {
        var container = Outermost.FirstOrDefault(entry => entry.Elements is not null
            && (name == entry.Name || name.StartsWith(entry.Name + '.', StringComparison.Ordinal)));
        if (container is null || Limits.Count(container.Shape) is < 2 or > MostStacked)
        {
            return null;
        }

        List<ArrayEntry> parts = [];
        for (var index = 0; index < Limits.Count(container.Shape); index++)
        {
            if (Find(ElementName(container, index) + name[container.Name.Length..]) is not { Read: not null } part
                || (index > 0 && !part.Shape.SequenceEqual(parts[0].Shape)))
            {
                return null;
            }

            parts.Add(part);
        }

        long[] shape = [.. container.Shape.Where(length => length > 1), .. parts[0].Shape];
        var isComplex = parts.Exists(part => part.IsComplex);
        return ArrayEntry.Numeric(name, shape, parts[0].ElementType, isComplex, parts.Max(part => part.BytesPerValue), () =>
        {
            // MATLAB's first axes run fastest.
            var arrays = parts.ConvertAll(part => part.Read!());
            Complex At(int offset) => arrays[offset % arrays.Count].At(offset / arrays.Count);
            return new(
                name, shape, Layout.Matlab, Numbers.Of(at => At(at).Real), isComplex ? Numbers.Of(at => At(at).Imaginary) : null);
        });
    }

    /// <summary>The name without its first subscript: that of the stack which such an element may be a part of.</summary>
    public static string StackNameOf(string element) => Subscript().Replace(element, "", count: 1);

    /// <summary>Such as <c>H{1}</c> or <c>s(1)</c>, for an index that is counted from 0.</summary>
    private static string ElementName(ArrayEntry container, int index) =>
        container.Name + container.Elements!.Value.Brackets.Insert(1, $"{index + 1}");

    private List<ArrayEntry> FirstElements(ArrayEntry entry)
    {
        var listed = new List<ArrayEntry>();
        var count = entry.Elements is null ? 0 : Math.Min(Limits.Count(entry.Shape), ListedElements);
        for (var index = 0; index < count && listed.Count < ListedElements; index++)
        {
            try
            {
                listed.AddRange(Open(entry, index, ElementName(entry, index)));
            }
            catch (Exception error)
                when (error is InvalidDataException or IOException or OverflowException or NotSupportedException)
            {
                // The rest of the file is still of use. Naming this element gives the cause.
                return [.. listed, new ArrayEntry(ElementName(entry, index), [], "unreadable")];
            }
        }

        return listed;
    }

    private List<ArrayEntry> Open(ArrayEntry container, int index, string name) =>
        _opened.TryGetValue(name, out var entries) ? entries : _opened[name] = Add(container.Elements!.Value.Read(index, name));

    private List<ArrayEntry> Add(IEnumerable<ArrayEntry> entries)
    {
        var stored = new List<ArrayEntry>();
        foreach (var entry in entries)
        {
            stored.Add(entry with { Name = Wording.Printable(entry.Name) });
            Limits.RequireFewEntries(_path, stored.Count);
        }

        if (stored.Find(entry => !_entries.TryAdd(entry.Name, entry)) is { } twin)
        {
            throw new BadFileException($"{_path} holds two arrays named '{Wording.Excerpt(twin.Name)}'. Rename one.");
        }

        var joined = ComplexPairs.Join(stored.FindAll(entry => !entry.IsAlias));
        joined.ForEach(entry => _entries.TryAdd(entry.Name, entry));
        return joined;
    }

    /// <summary>As in MATLAB, indices count from 1, and the last one given runs over all the remaining axes.</summary>
    private int LinearIndex(ArrayEntry container, Match subscript, string brackets)
    {
        var (name, shape) = (Wording.Excerpt(container.Name), container.Shape);
        var indices = subscript.Groups["index"].Captures;
        var (linear, stride, fits) = (0.0, 1.0, subscript.Value[0] == brackets[0] && subscript.Value[^1] == brackets[1]);
        for (var axis = 0; axis < indices.Count; axis++)
        {
            var length = Limits.Count([.. shape.Skip(axis).Take(axis == indices.Count - 1 ? shape.Count : 1)]);
            var index = double.Parse(indices[axis].Value, CultureInfo.InvariantCulture);
            fits &= index >= 1 && index <= length;
            (linear, stride) = (linear + ((index - 1) * stride), stride * length);
        }

        var count = Math.Min(Limits.Count(shape), int.MaxValue);
        return fits && linear < count ? (int)linear : throw new BadFileException(
            $"{_path}: '{name}' is {container.ElementType} of {container.ShapeText}, which has no element " +
            $"{name}{Wording.Excerpt(subscript.Value)}." +
            (count > 0 ? $" They are {ElementName(container, 0)} to {ElementName(container, (int)count - 1)}." : ""));
    }

    [GeneratedRegex(@"[{(] *(?<index>[0-9]+)(?: *, *(?<index>[0-9]+))* *[})]")]
    private static partial Regex Subscript();
}
