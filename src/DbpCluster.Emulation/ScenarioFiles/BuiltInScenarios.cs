namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>A scenario that comes with the product, as commented YAML.</summary>
internal sealed record BuiltInScenario(string Name, string Text)
{
    /// <summary>The comment on its first line.</summary>
    public string Summary => Text[..Text.IndexOf('\n')].TrimStart('#').Trim();
}

/// <summary>The files in the folder BuiltIn, which are embedded in the assembly.</summary>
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

    /// <summary>A line for each scenario: its name and its summary.</summary>
    public static string Listing() => string.Concat(Names.Select(name => $"{name,-14}{Find(name)!.Summary}\n"));

    /// <summary>The scenario of that name, unless a file has the name.</summary>
    /// <remarks>An empty file does not count: the shell makes one first for <c>dbp scenarios awgn &gt; awgn</c>.</remarks>
    public static BuiltInScenario? UnlessFile(string name) =>
        Find(name) is { } builtIn && new FileInfo(name) is not { Exists: true, Length: > 0 } ? builtIn : null;

    /// <summary>The scenario of that name, in any letter case, or null.</summary>
    public static BuiltInScenario? Find(string name)
    {
        name = name.ToLowerInvariant();
        if (!Names.Contains(name))
        {
            return null;
        }

        using var reader = new StreamReader(typeof(BuiltInScenarios).Assembly.GetManifestResourceStream(Prefix + name)!);
        return new BuiltInScenario(name, reader.ReadToEnd());
    }
}
