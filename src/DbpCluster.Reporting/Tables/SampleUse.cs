using DbpCluster.Emulation.Sweeps;
using DbpCluster.Reporting.Folders;
using DbpCluster.Reporting.Formatting;

namespace DbpCluster.Reporting.Tables;

/// <summary>Says how much of a channel file a run's points have seen.</summary>
internal static class SampleUse
{
    /// <summary>A sentence for each file that has several samples.</summary>
    public static IEnumerable<string> Of(SweepResults ledger) =>
        from row in Row.PointsOf(ledger)
        where row is { Point.ChannelFile.Samples: > 1, Counts.Frames: > 0 }
        group row.Point.SamplesUsed(row.Scenario)!.Value by (Path: row.Scenario.Files.First(), row.Point.ChannelFile!.Samples)
        into used
        let range = used.Min() == used.Max() ? "" : $"{Display.Count(used.Min())} to "
        select $"Each point used {range}{Display.Count(used.Max())} of the {Display.Count(used.Key.Samples)} samples in "
            + $"{Path.GetFileName(used.Key.Path)}, in a random order.";
}
