using System.Text.RegularExpressions;
using DbpCluster.Arrays.Hdf5;

namespace DbpCluster.Arrays.Files;

/// <summary>
/// A file of named arrays: NumPy, MATLAB, Octave, HDF5 or CSV, recognized by content. For one thread at a time.
/// </summary>
internal sealed partial class ArrayFile : IDisposable
{
    private const int LongestListing = 40;

    private readonly FileStream _stream;
    private readonly ArrayCatalogue _catalogue;

    private ArrayFile(string path, FileStream stream)
    {
        (Path, _stream) = (path, stream);
        (Format, var entries) = Guarded(() => FileFormats.List(path, stream));
        _catalogue = new ArrayCatalogue(path, entries);
    }

    public string Path { get; }

    /// <summary>Such as "NumPy .npz" or "MATLAB 7.3".</summary>
    public string Format { get; }

    /// <summary>The entries in the file's order. The only array of a .npy or CSV file is named <c>data</c>.</summary>
    public IReadOnlyList<ArrayEntry> Arrays => _catalogue.Outermost;

    /// <summary>
    /// The entries, and the first elements of each cell and struct array. Finding those may unpack much of the file.
    /// </summary>
    public IReadOnlyList<ArrayEntry> ArraysAndElements => field ??= [.. _catalogue.WithElements()];

    public static ArrayFile Open(string path)
    {
        var stream = InputFile.Open(path);
        try
        {
            return new ArrayFile(path, stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary><see cref="ArraysAndElements"/>, with one stack in place of the elements that can be stacked.</summary>
    public IEnumerable<ArrayEntry> ArraysAndStacks => ArraysAndElements
        .GroupBy(info => ArrayCatalogue.StackNameOf(info.Name))
        .SelectMany(alike => Guarded(() => _catalogue.Stack(alike.Key)) is { } stack ? [stack] : alike.AsEnumerable());

    public bool Contains(string name) => Named(name) is not null || PartsNamed(name) is not null;

    /// <summary>Unpacks an array. <c>a,b</c> names the real and the imaginary part of a complex one.</summary>
    public NumericArray Read(string name)
    {
        var entry = Find(name);
        if (entry.Read is null)
        {
            var advice = entry.Elements?.Brackets switch
            {
                "{}" => $"Only numeric cells of one shape are stacked. Name one of its elements, as in {name}{{1}}",
                "()" => $"Name a field of one of its elements, as in {name}(1).H",
                _ => "Save it as a full numeric array, or name another",
            };
            throw new BadFileException(
                $"{Path}: '{name}' is {entry.ElementType}, not an array of numbers. {advice}. {Listing()}");
        }

        Limits.RequireSmallArray(Path, name, entry.Shape, entry.BytesPerValue);
        return Guarded(entry.Read);
    }

    public string ReadText(string name) =>
        Guarded(Find(name).ReadText ?? throw new BadFileException($"{Path}: '{name}' is not a piece of text. {Listing()}"));

    /// <summary>"The file holds:" and a line for each array, to end a message with.</summary>
    public string Listing()
    {
        var all = ArraysAndElements;
        if (all.Count == 0)
        {
            return "The file holds no arrays.";
        }

        var shown = all.Take(LongestListing).Select(info => info with { Name = Wording.Excerpt(info.Name, 200) }).ToList();
        var (names, shapes) = (shown.Max(row => row.Name.Length), shown.Max(row => row.ShapeText.Length));
        var lines = shown.Select(row =>
            $"\n  {row.Name.PadRight(names)}  {row.ShapeText.PadRight(shapes)}  {row.ElementType}");
        var rest = all.Count > shown.Count ? $"\n  and {all.Count - shown.Count} more, which `dbp inspect` lists" : "";
        return $"The file holds:{string.Concat(lines)}{rest}";
    }

    public void Dispose() => _stream.Dispose();

    private ArrayEntry Find(string name)
    {
        if (Named(name) is { } entry)
        {
            return entry;
        }

        if (PartsNamed(name) is var (real, imaginary))
        {
            return ComplexPairs.AreParts(real, imaginary)
                ? ComplexPairs.Pair(name, real, imaginary)
                : throw new BadFileException($"{Path}: the parts '{name}' must be two real arrays of one shape. {Listing()}");
        }

        var nested = ArraysAndElements.FirstOrDefault(info => info.Name.Split('.', '/')[^1] == name);
        var suggestion = Spelling.Suggestion(
            nested?.Name ?? name, ArraysAndElements.Select(info => Wording.Excerpt(info.Name, 200)));
        throw new BadFileException($"{Path} has no array '{Wording.Excerpt(name)}'.{suggestion} {Listing()}");
    }

    private ArrayEntry? Named(string name) => Guarded(() => _catalogue.Stack(name) ?? _catalogue.Find(name));

    private (ArrayEntry Real, ArrayEntry Imaginary)? PartsNamed(string name) =>
        CommaOutsideBrackets().Split(name.Trim()) is [var first, var second]
        && Named(first) is { } real && Named(second) is { } imaginary
            ? (real, imaginary)
            : null;

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException feature)
        {
            throw new BadFileException(
                $"{Path} was saved with {feature.Message}, which dbp cannot read. Save it again: {Hdf5Reader.Repack}", feature);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or OverflowException)
        {
            var reason = error switch
            {
                EndOfStreamException => "it ends before its data does",
                OverflowException => "it holds an impossible size",
                _ => error.Message.TrimEnd('.'),
            };
            throw new BadFileException(
                $"{Path} is damaged or cut short: {Wording.Excerpt(reason, 300)}. Save or copy it again.", error);
        }
    }

    [GeneratedRegex(@"\s*,(?![0-9, ]*[})])\s*")]
    private static partial Regex CommaOutsideBrackets();
}
