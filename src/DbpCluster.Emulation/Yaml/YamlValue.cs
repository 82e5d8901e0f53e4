using DbpCluster.Arrays;
using DbpCluster.Phy;

namespace DbpCluster.Emulation.Yaml;

/// <summary>Where the user typed something: a line of a file, or an option of the command line.</summary>
internal sealed record Place(string Source, long Line = 0, bool IsOption = false)
{
    /// <summary>Whether it stands for one value of a swept key.</summary>
    public bool IsSwept { get; init; }

    /// <summary>A sweep overrides the command line, and that overrides the file.</summary>
    public int Precedence => IsSwept ? 2 : IsOption ? 1 : 0;

    public BadInputException Refusal(string message) =>
        new($"{this}: {message}{TextFile.EncodingAdvice(message)}") { Place = ToString() };

    public override string ToString() => IsOption || Line == 0 ? Source : $"{Source}:{Line}";
}

/// <summary>A value as it was typed. Values never change, so an alias shares its anchor's.</summary>
internal abstract record YamlValue(Place Place)
{
    /// <summary>Nothing at all, as after a key whose value was forgotten.</summary>
    public bool IsEmpty => this is YamlScalar { IsPlain: true, Text: "" };

    public bool IsNull => this is YamlScalar { IsPlain: true, Text: "null" or "Null" or "NULL" or "~" };

    /// <summary>The value in a message.</summary>
    public string Shown => this switch
    {
        YamlScalar { Text: "" } or YamlList { Items: [] } => "empty",
        YamlScalar scalar => $"'{Wording.Excerpt(scalar.Text)}'",
        YamlList => "a list",
        _ => "a set of keys",
    };

    /// <summary>A list's items, or else this value alone.</summary>
    public IReadOnlyList<YamlValue> AsItems() => this is YamlList list ? list.Items : [this];

    /// <summary>The error for a value of the wrong kind, or outside its range.</summary>
    public BadInputException Mismatch(string name, string expected, string advice = "") =>
        Place.Refusal($"{name} is {Shown}, but must be {expected}.{advice}");
}

internal sealed record YamlScalar(Place Place, string Text, bool IsPlain = true) : YamlValue(Place);

internal sealed record YamlList(Place Place, IReadOnlyList<YamlValue> Items) : YamlValue(Place);

/// <summary>A key, in the spelling of <see cref="YamlMap.Normalize"/>, with its value.</summary>
internal sealed record YamlEntry(Place Place, string Key, YamlValue Value)
{
    /// <summary>The key in the user's own spelling.</summary>
    public string Typed { get; init; } = Key;
}

internal sealed record YamlMap(Place Place, IReadOnlyList<YamlEntry> Entries) : YamlValue(Place)
{
    /// <summary>Keys are the same in any letter case, and with hyphens for underscores.</summary>
    public static string Normalize(string key) => key.ToLowerInvariant().Replace('-', '_');

    public YamlEntry? Find(string key) => Entries.FirstOrDefault(entry => entry.Key == key);

    public YamlMap Without(Func<string, bool> isDropped) =>
        this with { Entries = [.. Entries.Where(entry => !isDropped(entry.Key))] };

    public YamlMap With(YamlEntry entry) => this with { Entries = [.. Entries.Where(other => other.Key != entry.Key), entry] };
}
