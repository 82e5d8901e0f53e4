using System.Text.Json;
using DbpCluster.Emulation.Results;
using DbpCluster.Emulation.Statistics;
using DbpCluster.Emulation.Sweeps;
using DbpCluster.Phy;

namespace DbpCluster.Reporting.Folders;

/// <summary>The source of a folder's tables: a line in points.jsonl for each point that ended, and checkpoint.json.</summary>
internal sealed class PointJournal(string folder) : IDisposable
{
    private readonly LineFile _points = LineFile.Open(Path.Combine(folder, RunFiles.Points));
    private readonly string _checkpoint = Path.Combine(folder, RunFiles.Checkpoint);

    /// <summary>The latest counts of each point, from its last line or from the checkpoint.</summary>
    public static SweepResults Read(string folder, Sweep sweep, RunRecord run)
    {
        // In this order a point that ends meanwhile is seen twice, rather than not at all.
        var checkpoint = ReadCheckpoint(Path.Combine(folder, RunFiles.Checkpoint), sweep, run);
        var results = new SweepResults(sweep, ReadPoints(Path.Combine(folder, RunFiles.Points), sweep, run));
        if (checkpoint is not null
            && !results.Of(sweep.CurveOf(checkpoint)!)
                .Any(point => point.SnrDb == checkpoint.SnrDb && point.Counts.Frames >= checkpoint.Counts.Frames))
        {
            results.Put(checkpoint);
        }

        return results;
    }

    /// <summary>Moves a killed run's checkpoint into the journal, since the next one may be of another point.</summary>
    public void KeepCheckpoint(StoredRun earlier)
    {
        if (ReadCheckpoint(_checkpoint, earlier.Sweep, earlier.Record) is { } kept)
        {
            Add(earlier.Points.Single(point => (point.Curve, point.SnrDb) == (kept.Curve, kept.SnrDb)));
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
    private static PointResult? ReadCheckpoint(string path, Sweep sweep, RunRecord run)
    {
        try
        {
            using var reader = new StreamReader(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            return Parse(reader.ReadToEnd(), sweep, run);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private static IEnumerable<PointResult> ReadPoints(string path, Sweep sweep, RunRecord run) =>
        !File.Exists(path) && !File.Exists(Path.Combine(Path.GetDirectoryName(path)!, RunFiles.Results))
            ? []
            : LineFile.ReadWhole(path).Select((line, index) => Parse(line, sweep, run)
                ?? throw new BadInputException($"{path}:{index + 1}: this is not a point of {RunFiles.Scenario}. "
                    + "Undo the change to either file, or delete the line."));

    private static PointResult? Parse(string line, Sweep sweep, RunRecord run)
    {
        try
        {
            return JsonSerializer.Deserialize(FolderMigration.Upgrade(line), FolderJson.Default.PointResult)
                is { Counts.UserBitErrors: not null, Links: not null } point
                && sweep.CurveOf(point) is { } curve
                && point.Rounds is null or (> 0 and <= short.MaxValue)
                && point.Counts is { Frames: > 0, Bits: > 0, BitErrors: >= 0 }
                && point.Counts.UserBitErrors.Count == curve.Scenario.Users
                && (point.Counts.UserBlockErrors ?? point.Counts.UserBitErrors).Count == curve.Scenario.Users
                && new[] { point.Counts.GroupBitErrors, point.Counts.GroupBlockErrors }
                    .All(groups => groups is null || groups.Count == Math.Min(point.Counts.Frames, ErrorCounts.Groups))
                && (point.Counts.Drops ?? []).All(drop => drop?.Has(curve.Scenario.Users) == true)
                && (point.Links.Count == 0 || point.Links.Count == curve.Clusters.Count)
                && point.Links.All(link => link is not null)
                ? FolderMigration.Upgrade(point, run).In(curve.Scenario)
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
