using System.Numerics;
using DbpCluster.Arrays;
using DbpCluster.Arrays.Csv;
using DbpCluster.Emulation.Values;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy.Drops;

namespace DbpCluster.Emulation.Scenarios;

/// <summary>The rule for where sites or users stand: <c>grid</c>, <c>random</c>, a CSV file, or lists of x and y.</summary>
/// <remarks>
/// A file is read with the scenario, and is written as those lists. So nodes and stored runs need no copy of it.
/// </remarks>
internal static class PlacesRule
{
    private const int Most = Partition.MostClusters;
    private const string Forms = "grid, random, a CSV file, or lists such as {x: [10, 90], y: [50, 50]}";

    private static readonly Rule<double> Coordinate = Rules.Number(-1e9, 1e9);
    private static readonly Rule<string> Text = Rules.Text(4096);
    private static readonly Places[] Named = [Places.Grid, Places.Random];

    private static readonly Rule<double[]> Coordinates = new(
        (value, name) => [.. value.AsItems().Select(item => Coordinate.Read(item, $"a value of {name}"))],
        values => YamlSyntax.List(values.Select(Coordinate.Write)),
        () => SchemaParts.List(Coordinate.Schema(), Most));

    private static readonly Key<string> Name = new("name", Text, "What the results call these places.");
    private static readonly Key<double[]> X = new("x", Coordinates, "In metres.");
    private static readonly Key<double[]> Y = new("y", Coordinates, "In metres.");

    /// <summary>It gives <see cref="Places"/>, or the path of a file to <see cref="Load"/>.</summary>
    public static Rule<object> Rule { get; } = new(
        (value, name) => value is YamlMap ? ReadLists(value, name)
            : value is not YamlScalar { IsEmpty: false } word ? throw value.Mismatch(name, Forms)
            : Array.Find(Named, one => one.Name.Equals(word.Text.Trim(), StringComparison.OrdinalIgnoreCase))
                ?? (object)Text.Read(value, name),
        value => value is Places { Listed.Count: > 0 } places
            ? $"{{name: {Text.Write(places.Name)}, x: {Coordinates.Write([.. places.Listed.Select(place => place.Real)])}, "
                + $"y: {Coordinates.Write([.. places.Listed.Select(place => place.Imaginary)])}}}"
            : $"{value}",
        () => SchemaParts.AnyOf(Text.Schema(), ScenarioSchema.Object([Name, X, Y], X, Y)));

    /// <summary>As many of the file's first rows as any scenario can use.</summary>
    public static Places Load(string path) => Path.HasExtension(path) || Path.Exists(path)
        ? new(
            PlainText.Line(Path.GetFileName(path)),
            [.. CsvColumns.Read(path, "m", "x", "y").Take(Most).Select(row => new Complex(row[0], row[1]))])
        : throw new BadFileException($"there is no file {path}. Give {Forms}.");

    private static Places ReadLists(YamlValue value, string name)
    {
        var keys = new Section(new SectionKey(name, "", [Name, X, Y]), value);
        var (x, y) = (keys.Get(X, []), keys.Get(Y, []));
        return x.Length == y.Length && x.Length is > 0 and <= Most
            ? new(keys.Get(Name, "list"), [.. x.Zip(y, (across, up) => new Complex(across, up))])
            : throw value.Place.Refusal(
                $"{name} has {x.Length} x and {y.Length} y, but needs as many of each, from 1 to {Most}.");
    }
}
