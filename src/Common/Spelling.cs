using Fastenshtein;

namespace DbpCluster;

/// <summary>Helps a user who mistyped a name.</summary>
[Microsoft.CodeAnalysis.Embedded]
internal static class Spelling
{
    /// <summary>" Did you mean 'x'?" for the nearest choice, or nothing where none is near.</summary>
    public static string Suggestion(string typed, IEnumerable<string> choices)
    {
        const int Longest = 100;
        var word = typed[..Math.Min(typed.Length, Longest)].ToLowerInvariant();
        var (nearest, distance) = choices
            .Select(choice => (choice, distance: Levenshtein.Distance(word, choice.ToLowerInvariant())))
            .OrderBy(candidate => candidate.distance)
            .FirstOrDefault();
        return nearest is not null && distance <= Math.Max(2, word.Length / 2) ? $" Did you mean '{nearest}'?" : "";
    }
}
