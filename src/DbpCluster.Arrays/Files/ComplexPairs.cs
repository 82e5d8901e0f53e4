using System.Text.RegularExpressions;
using DbpCluster.Arrays.Storage;

namespace DbpCluster.Arrays.Files;

/// <summary>Complex arrays that were saved as two real ones.</summary>
internal static partial class ComplexPairs
{
    private static readonly char[] Separators = ['_', '.', '/', '-', ' '];

    private static readonly (string Real, string Imaginary)[] Words =
        [.. ElementType.PartNames.SelectMany(pair => Cases(pair.Real).Zip(Cases(pair.Imaginary))).Distinct()];

    /// <summary>The entries, with each pair such as <c>H_real</c> and <c>H_imag</c> replaced by one <c>H</c>.</summary>
    public static List<ArrayEntry> Join(IReadOnlyList<ArrayEntry> entries)
    {
        var byName = entries.ToDictionary(entry => entry.Name);
        var replacements = new Dictionary<string, ArrayEntry?>();
        var guesses = entries.SelectMany(real => Guesses(real.Name).Select(guess => (Real: real, Guess: guess)))
            .OrderBy(found => (!IsPlain(found.Real), found.Guess.Rank));
        foreach (var (real, (stem, partner, _)) in guesses)
        {
            if (byName.TryGetValue(partner, out var imaginary) && AreParts(real, imaginary)
                && !replacements.ContainsKey(real.Name) && !replacements.ContainsKey(partner) && !byName.ContainsKey(stem))
            {
                byName[stem] = Pair(stem, real, imaginary) with { IsGuess = !IsPlain(real) };
                (replacements[real.Name], replacements[partner]) = (byName[stem], null);
            }
        }

        return [.. entries.Select(entry => replacements.GetValueOrDefault(entry.Name, entry)).OfType<ArrayEntry>()];
    }

    public static bool AreParts(ArrayEntry real, ArrayEntry imaginary) =>
        real is { IsNumeric: true, IsComplex: false } && imaginary is { IsNumeric: true, IsComplex: false }
        && real.Shape.SequenceEqual(imaginary.Shape);

    public static ArrayEntry Pair(string name, ArrayEntry real, ArrayEntry imaginary)
    {
        var type = $"complex, from {real.Name} and {imaginary.Name}";
        return ArrayEntry.Numeric(
            name, real.Shape, type, isComplex: true, real.BytesPerValue + imaginary.BytesPerValue,
            () => real.Read!().WithImaginary(name, imaginary.Read!()));
    }

    private static string[] Cases(string word) => [word, char.ToUpperInvariant(word[0]) + word[1..], word.ToUpperInvariant()];

    private static bool IsPlain(ArrayEntry real) => PlainRealPart().IsMatch(real.Name);

    /// <summary>If this names a real part: what the whole would be called, and what the imaginary part would.</summary>
    private static IEnumerable<(string Stem, string Partner, int Rank)> Guesses(string name)
    {
        var start = name.LastIndexOfAny(['.', '/']) + 1;
        foreach (var (rank, (real, imaginary)) in Words.Index())
        {
            if (name.EndsWith(real, StringComparison.Ordinal))
            {
                var stem = name[..^real.Length].TrimEnd(Separators);
                yield return (stem == "" ? ArrayEntry.UnnamedArray : stem, name[..^real.Length] + imaginary, rank);
            }

            if (name.AsSpan(start).StartsWith(real) && name[(start + real.Length)..] is var rest
                && rest.TrimStart(Separators) != "")
            {
                yield return (name[..start] + rest.TrimStart(Separators), name[..start] + imaginary + rest, rank);
            }
        }
    }

    // Other spellings may mean something else: H_r and H_i can be a reflected and an incident channel.
    [GeneratedRegex("(?:[^_./-](?:[_./-](?:real|REAL|re|RE)|[_./-]?(?:Real|Re)|[./]r)|^(?:real|re))$")]
    private static partial Regex PlainRealPart();
}
