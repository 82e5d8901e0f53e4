using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using DbpCluster.Arrays;
using DbpCluster.Emulation.Plugins;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;

namespace DbpCluster.Reporting.Folders;

/// <summary>The machine that fusion ran on.</summary>
internal sealed record MachineRecord(string Name, string Os, string Architecture, int Cores, string Runtime)
{
    public static MachineRecord Here() => new(
        Environment.MachineName,
        RuntimeInformation.OSDescription,
        RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant(),
        Environment.ProcessorCount,
        RuntimeInformation.FrameworkDescription);
}

/// <summary>A node's address, and the cluster that it held or <see cref="LinkInterval.Spare"/>.</summary>
internal sealed record NodeRecord(string Link, string Node);

/// <summary>The content of run.json.</summary>
/// <param name="FormatVersion">The version of the whole folder's format.</param>
/// <param name="ProductVersion">The version of DbpCluster that wrote it last.</param>
/// <param name="Machine">Where it ran last.</param>
/// <param name="Mode"><c>cluster</c>, <c>local</c> or <c>score</c>.</param>
/// <param name="Nodes">Every node that took part.</param>
/// <param name="Start">When it first started.</param>
/// <param name="Resumed">When it was resumed.</param>
/// <param name="End">Null while it runs, and after a kill.</param>
/// <param name="Outcome">Null while it runs, and after a kill.</param>
/// <param name="Failure">What made it fail.</param>
/// <param name="ChannelSha256">Identifies the values of the first curve's channel file. Each point has its own too.</param>
/// <param name="Cautions">What is doubtful about its input, and once it has ended, about its results.</param>
/// <param name="CountedUnder">The scenario that the points were counted under, whatever a user makes of scenario.yaml.</param>
/// <param name="Unsuited">The combinations of a sweep that a channel file does not suit.</param>
/// <param name="Plugins">The plug-ins that it was given last.</param>
/// <param name="Notes">What was done with the input, such as the scaling of a channel file.</param>
/// <param name="TextColumns">The swept keys' columns that hold text which looks like numbers.</param>
/// <param name="Folder">Where it was written, so that a channel file that has moved with it can be found.</param>
internal sealed record RunRecord(
    int FormatVersion,
    string ProductVersion,
    MachineRecord Machine,
    string Mode,
    IReadOnlyList<NodeRecord> Nodes,
    DateTimeOffset Start,
    IReadOnlyList<DateTimeOffset> Resumed,
    DateTimeOffset? End = null,
    RunEnd? Outcome = null,
    string? Failure = null,
    string? ChannelSha256 = null,
    IReadOnlyList<string>? Cautions = null,
    string? CountedUnder = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<SkippedCurve>? Unsuited = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<PluginRecord>? Plugins = null,
    IReadOnlyList<string>? Notes = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyList<string>? TextColumns = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Folder = null)
{
    public const string ClusterMode = "cluster";
    public const string LocalMode = "local";

    /// <summary>The beliefs were made elsewhere, and only decoded and counted here.</summary>
    public const string ScoreMode = "score";

    private const long MostBytes = 256_000_000;

    public static RunRecord Starting(string mode) =>
        new(ScenarioKeys.CurrentFormat, typeof(RunRecord).Assembly.GetName().Version!.ToString(3),
            MachineRecord.Here(), mode, [], DateTimeOffset.UtcNow, []);

    /// <exception cref="BadInputException">It is not a run's folder, or one of a newer format.</exception>
    public static RunRecord Read(string folder)
    {
        var path = Path.Combine(folder, RunFiles.Record);
        if (!File.Exists(path))
        {
            throw new BadInputException(
                Path.Exists(folder)
                    ? $"{folder} is not a run's folder: it has no {RunFiles.Record}. Name a folder that dbp run wrote."
                    : $"{folder}: there is no such folder. Name a folder that dbp run wrote.");
        }

        try
        {
            // The version is read on its own, since a newer format may have changed all the rest.
            using var json = JsonDocument.Parse(TextFile.Read(path, MostBytes));
            var version = json.RootElement.GetProperty("format_version").GetInt32();
            return version <= ScenarioKeys.CurrentFormat
                ? json.Deserialize(FolderJson.Indented.RunRecord)!
                : throw new BadInputException(
                    $"{path} has format_version {version}, but this DbpCluster reads versions up to "
                    + $"{ScenarioKeys.CurrentFormat}. Open it with a newer DbpCluster.");
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new BadInputException(
                $"{path} is damaged, or was not written by dbp. Restore it, or run the scenario again.", error);
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, FolderJson.Indented.RunRecord) + "\n";
}
