using System.Text.Json;
using DbpCluster.Arrays;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Scenarios;
using DbpCluster.Phy;

namespace DbpCluster.Reporting.Folders;

/// <summary>The source of a folder's tables: a line in points.jsonl for each point that ended, and checkpoint.json.</summary>
internal sealed class PointJournal(string folder) : IDisposable
{
    private readonly LineFile _points = LineFile.Open(Path.Combine(folder, RunFiles.Points));
    private readonly string _checkpoint = Path.Combine(folder, RunFiles.Checkpoint);

    /// <summary>The latest counts of each point, from its last line or from the checkpoint.</summary>
    public static RunState Read(string folder, Scenario scenario)
    {
        // In this order a point that ends meanwhile is seen twice, rather than not at all.
        var checkpoint = ReadCheckpoint(Path.Combine(folder, RunFiles.Checkpoint), scenario);
        Dictionary<(string, double), PointResult> points = [];
        foreach (var point in ReadLines(Path.Combine(folder, RunFiles.Points), scenario))
        {
            points[(point.Receiver, point.SnrDb)] = point;
        }

        if (checkpoint is { Receiver: var receiver, SnrDb: var snr }
            && !(points.GetValueOrDefault((receiver, snr))?.Counts.Frames >= checkpoint.Counts.Frames))
        {
            points[(receiver, snr)] = checkpoint;
        }

        return RunState.Of(scenario, points.Values);
    }

    /// <summary>Moves a killed run's checkpoint into the journal, since the next one may be of another point.</summary>
    public void KeepCheckpoint(StoredRun earlier)
    {
        if (ReadCheckpoint(_checkpoint, earlier.Scenario) is { } kept)
        {
            Add(earlier.Points.Single(point => (point.Receiver, point.SnrDb) == (kept.Receiver, kept.SnrDb)));
        }
    }

    public void Checkpoint(PointResult point) => AtomicFile.Write(_checkpoint, LineOf(point));

    public void Add(PointResult point)
    {
        _points.Append(LineOf(point));
        AtomicFile.Delete(_checkpoint);
    }

    public void Dispose() => _points.Dispose();

    private static string LineOf(PointResult point) => JsonSerializer.Serialize(point, FolderJson.Default.PointResult) + "\n";

    // Only a power cut can damage a checkpoint, and then its point starts again.
    private static PointResult? ReadCheckpoint(string path, Scenario scenario)
    {
        try
        {
            using var reader = new StreamReader(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            return Parse(reader.ReadToEnd(), scenario);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private static IEnumerable<PointResult> ReadLines(string path, Scenario scenario)
    {
        if (!File.Exists(path) && !File.Exists(Path.Combine(Path.GetDirectoryName(path)!, RunFiles.Results)))
        {
            return [];
        }

        // What follows the last line feed is nothing, or a line that a kill tore.
        using var reader = new StreamReader(InputFile.Open(path));
        return reader.ReadToEnd().ReplaceLineEndings("\n").Split('\n').SkipLast(1).Select((line, index) => Parse(line, scenario)
            ?? throw new BadInputException($"{path}:{index + 1}: this is not a point of {RunFiles.Scenario}. "
                + "Undo the change to either file, or delete the line."));
    }

    private static PointResult? Parse(string line, Scenario scenario)
    {
        try
        {
            return JsonSerializer.Deserialize(line, FolderJson.Default.PointResult)
                    is { Counts.UserBitErrors: not null, Links: not null } point
                && scenario.Receivers.FirstOrDefault(receiver => receiver.Name == point.Receiver) is { } receiver
                && scenario.SnrDb.Contains(point.SnrDb)
                && point.Counts is { Frames: > 0, Bits: > 0, BitErrors: >= 0 } && point.Counts.UserBitErrors.Count == scenario.Users
                && (point.Links.Count == 0 || point.Links.Count == scenario.ClustersOf(receiver).Count)
                && point.Links.All(link => link is not null)
                    ? point.In(scenario)
                    : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
