namespace DbpCluster.Emulation.Plugins;

/// <summary>A plug-in as a run's folder records it: enough to read that run's scenario, and no code.</summary>
/// <param name="File">Its file's name, without the folder.</param>
/// <param name="Sha256">The hash of that file.</param>
/// <param name="Detectors">What it defines.</param>
internal sealed record PluginRecord(string File, string Sha256, IReadOnlyList<DetectorRecord> Detectors)
{
    /// <summary>Enough of a hash to tell two files apart in a message.</summary>
    public static string Short(string sha256) => sha256[..Math.Min(sha256.Length, 12)];

    public override string ToString() => $"{File} (SHA-256 {Short(Sha256)})";
}

/// <param name="Name">Its name in scenarios.</param>
/// <param name="Combine"><see cref="Sum"/> or <see cref="Gather"/>. It stands as the receiver's exchange.</param>
/// <param name="Options">Those that a scenario may set.</param>
internal sealed record DetectorRecord(string Name, string Combine, IReadOnlyList<OptionRecord> Options)
{
    public const string Sum = "sum";
    public const string Gather = "gather";
}

/// <param name="Name">As the plug-in spells it.</param>
/// <param name="Type"><c>bool</c>, <c>int</c>, <c>float</c> or <c>str</c>.</param>
/// <param name="Default">As text. Null where the plug-in's own is none that a scenario could hold.</param>
internal sealed record OptionRecord(string Name, string Type, string? Default);
