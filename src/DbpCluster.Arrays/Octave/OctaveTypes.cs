using System.Text.RegularExpressions;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Octave;

/// <summary>What Octave's text and HDF5 files share: the names of types, and the form of a struct array.</summary>
internal static partial class OctaveTypes
{
    public static bool IsNumeric(string type) => NumericType().IsMatch(type);

    public static ArrayEntry Other(string name, string type) => new ArrayEntry(name, [], type switch
    {
        "string" or "sq_string" => "a list of strings",
        _ when type.Contains("sparse", StringComparison.Ordinal) => "a sparse matrix",
        _ => $"of Octave's type '{Wording.Excerpt(type)}'",
    });

    /// <summary>Octave saves a struct array as a cell array for each field. These come named <c>name.field</c>.</summary>
    public static IEnumerable<ArrayEntry> Structs(string name, List<ArrayEntry> fields)
    {
        if (fields.Count == 0 || fields.Exists(field => field.Elements is null))
        {
            return [new ArrayEntry(name, [0, 0], "an empty struct array")];
        }

        var shape = fields[0].Shape;
        Damage.Unless(
            fields.TrueForAll(field => field.Shape.SequenceEqual(shape)), $"the fields of '{name}' differ in shape");
        return Limits.Count(shape) == 1 ? Element(0, name) : [ArrayEntry.Structs(name, shape, Element)];

        IEnumerable<ArrayEntry> Element(int index, string element) =>
            fields.SelectMany(field => field.Elements!.Value.Read(index, element + field.Name[name.Length..]));
    }

    [GeneratedRegex("^(?:bool|(?:bool |u?int[0-9]+ |(?:float )?(?:complex )?)(?:scalar|matrix))$")]
    private static partial Regex NumericType();
}
