namespace DbpCluster.Arrays;

/// <summary>Limits on the memory and the work that a file may demand.</summary>
internal static class Limits
{
    public const long ArrayBytes = 2_000_000_000;
    public const int TextBytes = 16_000_000;
    public const int Entries = 20_000;
    public const int Rank = 64;
    public const int Nesting = 32;

    /// <summary>Deflate cannot pack better than this, so a header that claims more is wrong.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>The number of values, as a double because a damaged shape overflows any integer.</summary>
    public static double Count(IReadOnlyList<long> shape) =>
        shape.Contains(0) ? 0 : shape.Aggregate(1.0, (product, length) => product * length);

    public static void RequireSmallArray(string path, string name, IReadOnlyList<long> shape, int bytesPerValue)
    {
        var bytes = Math.Max(Count(shape), shape.DefaultIfEmpty().Max()) * bytesPerValue;
        if (bytes > ArrayBytes)
        {
            throw new BadFileException(
                $"{path}: '{Wording.Excerpt(name)}' ({Wording.Shape(shape)}) unpacks to {Wording.Bytes(bytes)}, but the limit " +
                $"for an array is {Wording.Bytes(ArrayBytes)}. Save a part of it, or save it in single precision.");
        }
    }

    public static void RequireFewEntries(string path, int count)
    {
        if (count > Entries)
        {
            throw new BadFileException($"{path} holds more than {Entries:N0} entries. Save only the arrays that you need.");
        }
    }

    public static void RequireShortText(string path, string name, double bytes)
    {
        if (bytes > TextBytes)
        {
            throw new BadFileException($"{path}: the text '{Wording.Excerpt(name)}' is longer than {Wording.Bytes(TextBytes)}.");
        }
    }
}
