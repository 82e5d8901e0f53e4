using DbpCluster.Arrays.Storage;
using DbpCluster.Phy;

namespace DbpCluster.Arrays;

/// <summary>A file of named arrays: NumPy, MATLAB, HDF5 or CSV, told by its content. For one thread at a time.</summary>
internal sealed class ArrayFile : IDisposable
{
    private const int LongestListing = 40;

    private readonly FileStream _stream;
    private readonly Dictionary<string, ArrayEntry> _entries = [];

    private ArrayFile(string path, FileStream stream)
    {
        (Path, _stream) = (path, stream);
        (Format, var entries) = Guarded(() => FileFormats.List(path, stream));
        var stored = entries.Select(entry => entry with { Info = entry.Info with { Name = Wording.Printable(entry.Info.Name) } })
            .ToList();
        if (stored.Find(entry => !_entries.TryAdd(entry.Info.Name, entry)) is { } twin)
        {
            throw new BadInputException($"{path} holds two arrays named '{Wording.Excerpt(twin.Info.Name)}'. Rename one.");
        }

        var joined = ComplexPairs.Join(stored);
        joined.ForEach(entry => _entries.TryAdd(entry.Info.Name, entry));
        Arrays = [.. joined.Select(entry => entry.Info)];
    }

    public string Path { get; }

    /// <summary>Such as "NumPy .npz" or "MATLAB 7.3".</summary>
    public string Format { get; }

    /// <summary>The entries in the file's order. The only array of a .npy or CSV file is named <c>data</c>.</summary>
    public IReadOnlyList<ArrayInfo> Arrays { get; }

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

    public bool Contains(string name) => Named(name) is not null || PartsNamed(name) is not null;

    /// <summary>Unpacks an array. <c>a,b</c> names the real and the imaginary part of a complex one.</summary>
    public NumericArray Read(string name)
    {
        var entry = Find(name);
        if (entry.Read is null)
        {
            throw new BadInputException(
                $"{Path}: '{name}' is {entry.Info.ElementType}, not an array of numbers. " +
                $"Save it as a full numeric array, or name another. {Listing()}");
        }

        Limits.RequireSmallArray(Path, name, entry.Info.Shape, entry.BytesPerValue);
        return Guarded(entry.Read);
    }

    public string ReadText(string name) =>
        Guarded(Find(name).ReadText ?? throw new BadInputException($"{Path}: '{name}' is not a piece of text. {Listing()}"));

    /// <summary>"The file holds:" and a line for each array, to end a message with.</summary>
    public string Listing()
    {
        if (Arrays.Count == 0)
        {
            return "The file holds no arrays.";
        }

        var shown = Arrays.Take(LongestListing).Select(info => (Name: Wording.Excerpt(info.Name, 200), Info: info)).ToList();
        var (names, shapes) = (shown.Max(row => row.Name.Length), shown.Max(row => row.Info.ShapeText.Length));
        var lines = shown.Select(row =>
            $"\n  {row.Name.PadRight(names)}  {row.Info.ShapeText.PadRight(shapes)}  {row.Info.ElementType}");
        var rest = Arrays.Count > shown.Count ? $"\n  and {Arrays.Count - shown.Count} more, which `dbp inspect` lists" : "";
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
            return ComplexPairs.AreParts(real.Info, imaginary.Info)
                ? ComplexPairs.Pair(name, real, imaginary)
                : throw new BadInputException($"{Path}: the parts '{name}' must be two real arrays of one shape. {Listing()}");
        }

        var nested = Arrays.FirstOrDefault(info => info.Name.Split('.', '/')[^1] == name);
        var suggestion = Spelling.Suggestion(nested?.Name ?? name, Arrays.Select(info => Wording.Excerpt(info.Name, 200)));
        throw new BadInputException($"{Path} has no array '{Wording.Excerpt(name)}'.{suggestion} {Listing()}");
    }

    // HDF5's tools print a path with a leading slash.
    private ArrayEntry? Named(string name) => _entries.GetValueOrDefault(name) ?? _entries.GetValueOrDefault(name.TrimStart('/'));

    private (ArrayEntry Real, ArrayEntry Imaginary)? PartsNamed(string name) =>
        name.Split(',', StringSplitOptions.TrimEntries) is [var first, var second]
        && Named(first) is { } real && Named(second) is { } imaginary
            ? (real, imaginary)
            : null;

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            var reason = error is EndOfStreamException ? "it ends before its data does" : error.Message.TrimEnd('.');
            throw new BadInputException(
                $"{Path} is damaged or cut short: {Wording.Excerpt(reason, 300)}. Save or copy it again.", error);
        }
    }
}
