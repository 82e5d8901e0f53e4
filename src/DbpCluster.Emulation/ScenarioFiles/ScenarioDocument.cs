using DbpCluster.Arrays;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Yaml;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.ScenarioFiles;

/// <summary>A scenario as it was typed, with the command line's changes applied and nothing checked yet.</summary>
/// <param name="Root">Its keys.</param>
/// <param name="Folder">What a relative path in the file starts from, or null to leave paths as typed.</param>
/// <param name="Catalogue">What it can name.</param>
internal sealed record ScenarioDocument(YamlValue Root, string? Folder, Catalogue Catalogue)
{
    public const int MostBytes = 1 << 20;

    /// <summary>What a relative path on the command line starts from. If it is empty, the process's working folder.</summary>
    public string WorkingFolder { get; init; } = "";

    /// <summary>For a run's own scenario, where its folder was when it was stored.</summary>
    private string? FormerFolder { get; init; }

    /// <param name="fileOrBuiltInName">A file wins over a built-in scenario of its name. Null is the default built-in.</param>
    /// <param name="sets">Each KEY=VALUE, applied in order.</param>
    /// <param name="frames">Exactly so many frames a point, whatever the scenario's stop rule.</param>
    /// <param name="sweeps">Each KEY=VALUES to sweep.</param>
    /// <param name="catalogue">What it can name, if more than is built in.</param>
    public static ScenarioDocument Load(
        string? fileOrBuiltInName, IReadOnlyList<string> sets, long? frames = null, IReadOnlyList<string>? sweeps = null,
        Catalogue? catalogue = null)
    {
        var name = fileOrBuiltInName ?? BuiltInScenarios.Default;
        var builtIn = fileOrBuiltInName is null ? BuiltInScenarios.Find(name) : BuiltInScenarios.UnlessFile(name);
        var document = Parse(
            builtIn ?? ReadFile(name), builtIn is null ? name : $"the built-in scenario {name}", catalogue);
        var run = builtIn is null ? StoredFormat.RunOf(name) : null;
        document = run is null ? StoredFormat.OfUnknownVersion(document) : StoredFormat.OfVersion(document, run.Value.Version);
        document = document with { Folder = Path.GetDirectoryName(Path.GetFullPath(name)), FormerFolder = run?.Folder };
        if (document.Catalogue.Top.AsMap(document.Root) is not { } map)
        {
            return document;
        }

        var overrides =
            new ScenarioOverrides(builtIn is null ? map : WithoutPlainDefaults(map), document.Catalogue, builtIn is not null);
        document = document with { Root = overrides.Apply(sets, sweeps ?? [], frames) };

        // What format 1 stored may hold any text, and must still open.
        if (run?.Version != 1)
        {
            RefuseBadCharacters(document.Root);
        }

        return document;
    }

    /// <summary>From its text alone. It touches no file.</summary>
    public static ScenarioDocument Parse(string text, string sourceName, Catalogue? catalogue = null) => text.Length > MostBytes
        ? throw new BadInputException($"{sourceName} is larger than {Wording.Bytes(MostBytes)}, the limit for a scenario.")
        : new(YamlTree.Parse(text, new Place(sourceName)), null, catalogue ?? Catalogue.BuiltIn);

    /// <exception cref="BadInputException">It is no set of keys, or has an unknown one.</exception>
    public Section Open() => new(Catalogue.Top, Root);

    /// <summary>With this value for a key at the top.</summary>
    public ScenarioDocument With(Key key, YamlValue value) =>
        this with { Root = Open().Map.With(new(value.Place, key.Name, value)) };

    /// <summary>Reads a key's value. The name of a file is made a full path, or replaced by its content.</summary>
    public object Read(ValueKey key, YamlValue typed, string name)
    {
        var value = key.Read(typed, name);
        if (!key.IsFile || value is not string path)
        {
            return value;
        }

        // No shell expands the tilde in a file, or after the equals sign of a --set.
        var full = Folder is null ? path
            : path is ['~', '/', .. var rest] ? Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), rest)
            : Relocated(Path.GetFullPath(Path.Combine(typed.Place.IsOption ? WorkingFolder : Folder, path)));
        try
        {
            return key.Load is null ? full
                : Folder is not null ? key.Load(full)
                : throw typed.Place.Refusal($"{name} cannot name a file here. List its values, as a run stores them.");
        }
        catch (BadFileException error)
        {
            throw typed.Place.Refusal($"{name}: {error.Message}");
        }
    }

    private static void RefuseBadCharacters(YamlValue value)
    {
        if (value is not YamlScalar { Text: var text })
        {
            var inner = value is YamlMap map ? map.Entries.Select(entry => entry.Value) : value.AsItems();
            inner.ToList().ForEach(RefuseBadCharacters);
        }
        else if (PlainText.Line(text) != text)
        {
            throw value.Place.Refusal(
                $"'{PlainText.Line(text[..Math.Min(text.Length, 200)])}' holds a control character, which is not allowed in a "
                + "name or a value. Remove it. Put a path with backslashes in single quotes.");
        }
        else if (TextFile.EncodingAdvice(text) != "")
        {
            throw value.Place.Refusal($"'{Wording.Excerpt(text, 200)}' cannot be read.");
        }
    }

    // A built-in scenario lists these only for its reader. Without them, their defaults follow a --set of other keys.
    private static YamlMap WithoutPlainDefaults(YamlMap map)
    {
        ValueKey[] keys = [ScenarioKeys.Clusters, ScenarioKeys.Users, ScenarioKeys.Modulation, ChannelKeys.Coherence];
        return Without(map.Find(ChannelKeys.Section) is { Value: YamlMap channel } entry
            ? map.With(entry with { Value = Without(channel) })
            : map);

        YamlMap Without(YamlMap typed) => typed.Without(name => keys.Any(key =>
            key.Name == name && key.Write(new Scenario().Find(key)!) == (typed.Find(name)!.Value as YamlScalar)?.Text));
    }

    /// <summary>A file that has moved together with the run's folder is found at its new place.</summary>
    private string Relocated(string path) => FormerFolder is [_, ..] && !File.Exists(path)
        && Path.GetFullPath(Path.GetRelativePath(FormerFolder, path), Folder!) is var moved && File.Exists(moved) ? moved : path;

    private static string ReadFile(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".PY" or ".DLL")
        {
            throw new BadInputException($"{path} is code, not a scenario. Give a plug-in with --plugin.");
        }

        try
        {
            return TextFile.Read(path, MostBytes);
        }
        catch (BadFileException error) when (Path.Join(path, "scenario.yaml") is var stored && File.Exists(stored))
        {
            throw new BadInputException(
                $"{path} is a run's folder. Its scenario is {stored}, and --out {path} --resume continues it.", error);
        }
        catch (BadFileException error) when (!Path.Exists(path) && !Path.HasExtension(path))
        {
            var names = BuiltInScenarios.Names;
            var suggestion = Spelling.Suggestion(path, names);
            throw new BadInputException(
                (suggestion == "" ? error.Message : $"{path}: there is no such file or built-in scenario.{suggestion}")
                + $" The built-in scenarios are {string.Join(", ", names)}.",
                error);
        }
    }
}
