using System.Text.RegularExpressions;

namespace DbpCluster.Arrays;

/// <summary>Complex arrays that were saved as two real ones.</summary>
internal static partial class ComplexPairs
{
    private static readonly Dictionary<string, string> ImaginaryWord = new()
    {
        ["real"] = "imag",
        ["Real"] = "Imag",
        ["REAL"] = "IMAG",
        ["re"] = "im",
        ["Re"] = "Im",
        ["RE"] = "IM",
        ["r"] = "i",
    };

    /// <summary>The entries, with each pair such as <c>H_real</c> and <c>H_imag</c> replaced by one <c>H</c>.</summary>
    public static List<ArrayEntry> Join(IReadOnlyList<ArrayEntry> entries)
    {
        var byName = entries.ToDictionary(entry => entry.Info.Name);
        var (joined, absorbed) = (new List<ArrayEntry>(), new HashSet<string>());
        foreach (var entry in entries)
        {
            var match = RealPart().Match(entry.Info.Name);
            var stem = match.Groups["stem"].Success ? match.Groups["stem"].Value : FileFormats.OnlyArray;
            var word = match.Groups["word"].Value;
            if (match.Success
                && byName.TryGetValue(entry.Info.Name[..^word.Length] + ImaginaryWord[word], out var imaginary)
                && AreParts(entry.Info, imaginary.Info)
                && byName.TryAdd(stem, Pair(stem, entry, imaginary)))
            {
                absorbed.Add(imaginary.Info.Name);
                joined.Add(byName[stem]);
            }
            else
            {
                joined.Add(entry);
            }
        }

        joined.RemoveAll(entry => absorbed.Contains(entry.Info.Name));
        return joined;
    }

    public static bool AreParts(ArrayInfo real, ArrayInfo imaginary) =>
        real is { IsNumeric: true, IsComplex: false } && imaginary is { IsNumeric: true, IsComplex: false }
        && real.Shape.SequenceEqual(imaginary.Shape);

    public static ArrayEntry Pair(string name, ArrayEntry real, ArrayEntry imaginary)
    {
        var type = $"complex, from {real.Info.Name} and {imaginary.Info.Name}";
        return ArrayEntry.Numeric(
            name, real.Info.Shape, type, isComplex: true, real.BytesPerValue + imaginary.BytesPerValue,
            () => real.Read!().WithImaginary(name, imaginary.Read!()));
    }

    // A lone letter marks a part only inside a group: H_r and H_i may be a reflected and an incident channel.
    [GeneratedRegex(
        "^(?:(?<stem>.*[^_./-])(?:[_./-](?<word>real|REAL|re|RE)|[_./-]?(?<word>Real|Re)|[./](?<word>r))|(?<word>real|re))$")]
    private static partial Regex RealPart();
}
