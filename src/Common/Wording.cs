namespace DbpCluster;

/// <summary>How shapes, sizes and a file's own text appear in messages.</summary>
[Microsoft.CodeAnalysis.Embedded]
internal static class Wording
{
    public static string Shape<T>(IReadOnlyList<T> shape) => shape.Count == 0 ? "scalar" : string.Join(" x ", shape);

    public static string Bytes(double bytes) => bytes switch
    {
        >= 1e9 => $"{bytes / 1e9:G4} GB",
        >= 1e6 => $"{bytes / 1e6:G3} MB",
        _ => $"{bytes:N0} bytes",
    };

    /// <summary>Text without the control characters that a terminal would obey.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter)) : text;

    /// <summary>The printable start of a text of any length.</summary>
    public static string Excerpt(string text, int longest = 60) =>
        Printable(text.Length > longest ? text[..longest] + "..." : text);

    /// <summary>
    /// An array's name as it must be typed. Both a shell and YAML give brackets and commas a meaning of their own.
    /// </summary>
    public static string Quoted(string name) => name.All(letter => char.IsLetterOrDigit(letter) || "_./-".Contains(letter))
        ? Excerpt(name, 200)
        : $"'{Excerpt(name, 200).Replace("'", "''", StringComparison.Ordinal)}'";
}
