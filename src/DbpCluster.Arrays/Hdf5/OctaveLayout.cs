using System.Globalization;
using System.Text;
using DbpCluster.Arrays.Hdf5.Datasets;
using DbpCluster.Arrays.Hdf5.Structures;
using DbpCluster.Arrays.Octave;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Hdf5;

/// <summary>
/// Reads what Octave's <c>save -hdf5</c> writes: a group for each variable, with its <c>type</c> and its <c>value</c>.
/// </summary>
internal sealed class OctaveLayout(Hdf5Reader reader)
{
    public static bool IsVariable(ObjectHeader item) => item.IsGroup && new Hdf5Attributes(item).Has("OCTAVE_NEW_FORMAT");

    /// <summary>An array also answers to its path in the file, <c>H/value</c>.</summary>
    public IEnumerable<ArrayEntry> Variable(ObjectHeader variable, string name, int depth)
    {
        var entries = Value(variable, name, depth).ToList();
        return entries is [{ IsNumeric: true } only] && only.Name == name
            ? [only, only with { Name = $"{name}/value", IsAlias = true }]
            : entries;
    }

    private IEnumerable<ArrayEntry> Value(ObjectHeader variable, string name, int depth)
    {
        var members = Members(variable);
        if (members.GetValueOrDefault("type") is not { IsDataset: true } typeName || !members.TryGetValue("value", out var value))
        {
            return [new ArrayEntry(name, [], "an Octave variable without a value")];
        }

        if (new Hdf5Attributes(variable).Has("OCTAVE_EMPTY_MATRIX"))
        {
            return [ArrayEntry.Empty(name)];
        }

        var type = new Dataset(typeName, name) is { Shape: [], Type.Size: < 256 } text ? text.ReadText() : "";
        return (type, value.IsDataset ? new Dataset(value, name) : null) switch
        {
            ("cell", null) => [Cells(value, name)],
            ("scalar struct", null) => Fields(value, name, depth),
            ("struct", null) => OctaveTypes.Structs(name, [.. Fields(value, name, depth)]),
            ("string" or "sq_string", { Shape: [var letters, 1], Type.Size: 1 } line) =>
                [reader.Text(name, [1, letters], letters, () => Encoding.UTF8.GetString(line.Read().ToArray()))],
            (_, { } dataset) when OctaveTypes.IsNumeric(type) => [Hdf5Reader.Numbers(dataset, name, Layout.Matlab, type)],
            _ => [OctaveTypes.Other(name, type)],
        };
    }

    private IEnumerable<ArrayEntry> Fields(ObjectHeader group, string name, int depth) =>
        reader.Follow(group, reader.Links(group), name + '.', depth, (field, path) => Value(field, path, depth + 1));

    /// <summary>The elements are named <c>_0</c>, <c>_1</c>, ..., with zeros in front up to a common width.</summary>
    private ArrayEntry Cells(ObjectHeader group, string name)
    {
        var members = Members(group);
        var lengths = members.GetValueOrDefault("dims") is { IsDataset: true } dims ? new Dataset(dims, name) : null;
        Damage.Unless(lengths is { Shape: [<= Limits.Rank], Type.Element: not null }, $"the cell array '{name}' has no shape");
        var reversed = lengths.Type.Element.Real.In(lengths.Read());
        long[] shape = [.. Enumerable.Range(0, (int)lengths.Shape[0]).Select(axis => (long)reversed[axis]).Reverse()];
        var width = members.Keys.FirstOrDefault(key => key.StartsWith('_'))?.Length - 1 ?? 0;
        return ArrayEntry.Cells(name, shape, (index, element) =>
            members.TryGetValue('_' + index.ToString(CultureInfo.InvariantCulture).PadLeft(width, '0'), out var variable)
                ? new OctaveLayout(reader.Afresh).Value(variable, element, depth: 0)
                : throw new InvalidDataException($"the cell array '{name}' lacks an element"));
    }

    private Dictionary<string, ObjectHeader> Members(ObjectHeader group) =>
        (group.IsGroup ? reader.Links(group) : []).Where(link => link.Address is not null).DistinctBy(link => link.Name)
            .ToDictionary(link => link.Name, link => group.File.Header(link.Address!.Value));
}
