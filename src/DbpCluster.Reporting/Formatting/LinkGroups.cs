using DbpCluster.Emulation.Results;

namespace DbpCluster.Reporting.Formatting;

/// <summary>Folds equal links into one row where a table would have many.</summary>
internal static class LinkGroups
{
    public const int Many = 5;

    private const int MostUnequalLinks = 16;

    /// <summary>Puts cluster-2 before cluster-10, and spares last.</summary>
    public static Comparer<string> NameOrder { get; } = Comparer<string>.Create((a, b) =>
        (a == LinkInterval.Spare, a.Length)
            .CompareTo((b == LinkInterval.Spare, b.Length)) is not 0 and var order ? order : string.CompareOrdinal(a, b));

    /// <summary>Each link alone, or where there are many, those with the same <paramref name="load"/> together.</summary>
    /// <remarks>Of very many unequal links, the rows are the link of the greatest <paramref name="size"/>, and all.</remarks>
    public static IEnumerable<(string Label, IReadOnlyList<T> Links)> Of<T, TLoad>(
        IReadOnlyList<T> links, Func<T, string> name, Func<T, TLoad> load, int foldFrom = Many, string together = "each of",
        Func<T, double?>? size = null)
    {
        List<IReadOnlyList<T>> groups = links.Count >= foldFrom
            ? [.. links.GroupBy(load).Select(group => group.ToList())]
            : [.. links.Select(link => new List<T> { link })];
        return size is not null && links.Count > MostUnequalLinks && groups.Count > 2
            ? [($"busiest of {links.Count}", [links.MaxBy(size)!]), ($"mean of {links.Count}", links)]
            : groups.Select(group => (group.Count == 1 ? name(group[0]) : $"{together} {group.Count}", group));
    }
}
