namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>The commented YAML files in the folder BuiltIn, which are embedded in the assembly.</summary>
internal static class BuiltInScenarios
{
    public const string Default = "default";

    private const string Prefix = "scenarios/";

    public static IReadOnlyList<string> Names =>
    [
        .. typeof(BuiltInScenarios).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..]).Order(StringComparer.Ordinal).OrderBy(name => name != Default),
    ];

    /// <summary>A line for each scenario: its name, and the comment on its first line.</summary>
    public static string Listing() =>
        string.Concat(Names.Select(name => $"{name,-14}{Find(name)!.Split('\n')[0].Trim('#', ' ')}\n"));

    /// <summary>The text of the scenario of that name, unless a file has the name.</summary>
    /// <remarks>An empty file does not count: the shell makes one first for <c>dbp scenarios awgn &gt; awgn</c>.</remarks>
    public static string? UnlessFile(string name) =>
        Find(name) is { } text && new FileInfo(name) is not { Exists: true, Length: > 0 } ? text : null;

    /// <summary>The text of the scenario of that name, in any letter case, or null.</summary>
    public static string? Find(string name)
    {
        using var stream = typeof(BuiltInScenarios).Assembly.GetManifestResourceStream(Prefix + name.ToLowerInvariant());
        return stream is null ? null : new StreamReader(stream).ReadToEnd();
    }
}
