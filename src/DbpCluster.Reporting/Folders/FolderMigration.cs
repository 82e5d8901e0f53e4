using DbpCluster.Emulation.Results;

namespace DbpCluster.Reporting.Folders;

/// <summary>Brings the points that earlier releases stored up to the current format, as a folder is opened.</summary>
/// <remarks>
/// A resumed folder holds lines of several releases, so each step looks at what a point lacks, and not at the folder's version.
/// <see cref="Emulation.ScenarioFiles.StoredFormat"/> does the same for the scenario, which can be run without its folder.
/// </remarks>
internal static class FolderMigration
{
    /// <summary>A point's JSON, in the form that the current types can read.</summary>
    public static string Upgrade(string json) =>
        json.Replace("\"squared_frame_block_errors\":null", "\"squared_frame_block_errors\":0", StringComparison.Ordinal);

    /// <param name="point">As it was stored.</param>
    /// <param name="run">The record of its run, if it has one.</param>
    public static PointResult Upgrade(PointResult point, RunRecord? run = null) => point with
    {
        // Version 1.0 stored the hash of a channel file once, for the whole run.
        ChannelSha256 = point.ChannelSha256 ?? (point.Sweep is null ? run?.ChannelSha256 : null),

        // Format 1 had only the first version of the random streams.
        StreamVersion = point.StreamVersion ?? 1,

        // Version 1.0 did not store this sum. Take its largest possible value, as if all blocks of a frame failed together.
        Counts = point.Counts is { SquaredFrameBlockErrors: 0 } counts
            ? counts with { SquaredFrameBlockErrors = (double)counts.BlockErrors * counts.UserBitErrors.Count }
            : point.Counts,
    };
}
