using System.Text.Json.Serialization;
using DbpCluster.Phy.Exchanges;

namespace DbpCluster.Emulation.Plugins;

/// <summary>A plug-in as a run's folder records it: enough to read that run's scenario, and no code.</summary>
/// <param name="File">Its file's name, without the folder.</param>
/// <param name="Sha256">The hash of that file.</param>
/// <param name="Detectors">What it defines.</param>
/// <param name="Imports">The hash of each file that it loads from its own folder, by name. Format 1 did not record them.</param>
internal sealed record PluginRecord(
    string File, string Sha256, IReadOnlyList<DetectorRecord> Detectors, IReadOnlyDictionary<string, string>? Imports = null)
{
    /// <summary>Whether its code reads the prior anywhere. If not, a further pass could only repeat the first.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool ReadsPrior { get; init; }

    /// <summary>Enough of a hash to tell two files apart in a message.</summary>
    public static string Short(string sha256) => sha256[..Math.Min(sha256.Length, 12)];

    /// <summary>The first file in which the two differ, as each of them has it. Null where they are the same code.</summary>
    public (string Own, string Other)? DifferenceFrom(PluginRecord other) =>
        Sha256 != other.Sha256 ? ($"{this}", $"{other}")
        : Imports is null || other.Imports is null ? null
        : Imports.Keys.Union(other.Imports.Keys)
            .FirstOrDefault(name => Imports.GetValueOrDefault(name) != other.Imports.GetValueOrDefault(name)) is { } changed
            ? (WithImport(changed), other.WithImport(changed))
        : null;

    public override string ToString() => $"{File} (SHA-256 {Short(Sha256)})";

    private string WithImport(string name) =>
        Imports!.TryGetValue(name, out var hash) ? $"{File} with {name} (SHA-256 {Short(hash)})" : $"{File} without {name}";
}

/// <summary>A plug-in's detector or precoder.</summary>
/// <param name="Name">Its name in scenarios.</param>
/// <param name="Combine">
/// <see cref="Sum"/>, <see cref="Gather"/> or <see cref="Sequential"/>. It stands as the receiver's exchange.
/// </param>
/// <param name="Options">Those that a scenario may set.</param>
internal sealed record DetectorRecord(string Name, string Combine, IReadOnlyList<OptionRecord> Options)
{
    public const string Sum = "sum";
    public const string Gather = "gather";
    public const string Sequential = ExchangeChoice.Sequential;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsPrecoder { get; init; }

    /// <summary>What messages call it.</summary>
    [JsonIgnore]
    public string Noun => IsPrecoder ? "precoder" : "detector";
}

/// <param name="Name">As the plug-in spells it.</param>
/// <param name="Type"><c>bool</c>, <c>int</c>, <c>float</c> or <c>str</c>.</param>
/// <param name="Default">As text. Null where the plug-in's own is none that a scenario could hold.</param>
internal sealed record OptionRecord(string Name, string Type, string? Default);
